import { isLiteral, type RouteMatch, templatePattern, templateText } from '@conclave/definitions';
import { RE2JS } from 're2js';
import { domainPrefix, type PrefixStep, pathPrefix } from './prefix.ts';

/** An API's domain and listen path, ready to be matched. The constructor is all that can fail in routing. */
export class RouteMatcher {
  /** Empty for any host. */
  readonly domain: string;
  readonly domainPattern: { readonly prefix: readonly PrefixStep[]; readonly expression: RE2JS } | undefined;
  readonly prefix: readonly PrefixStep[];
  readonly #address: string;
  readonly #literal: string;
  readonly #parameters: number;
  readonly #expression: RE2JS | undefined;
  readonly #needsBoundary: boolean;

  constructor({ address, domain = [], listenPath, wholeSegments }: RouteMatch) {
    this.domain = templateText(domain);
    this.domainPattern = isLiteral(domain)
      ? undefined
      : { prefix: domainPrefix(domain), expression: RE2JS.compile(templatePattern(domain), RE2JS.CASE_INSENSITIVE) };
    this.prefix = pathPrefix(listenPath);
    this.#address = address;
    this.#literal = listenPath.filter((part) => typeof part === 'string').join('');
    this.#parameters = listenPath.filter((part) => typeof part !== 'string').length;
    this.#needsBoundary = wholeSegments && !templateText(listenPath).endsWith('/');
    this.#expression = isLiteral(listenPath)
      ? undefined
      : RE2JS.compile(`^(${templatePattern(listenPath)})${this.#needsBoundary ? '(?:/|$)' : ''}`);
  }

  /** How much of `path` the listen path covers, or -1 where it does not match. */
  lengthIn(path: string): number {
    if (this.#expression) {
      const matcher = this.#expression.matcher(path);
      return matcher.lookingAt() ? matcher.end(1) : -1;
    }
    const { length } = this.#literal;
    if (!path.startsWith(this.#literal)) return -1;
    return this.#needsBoundary && path.length > length && path[length] !== '/' ? -1 : length;
  }

  /** More fixed text wins, then more parameters. The address settles a tie, so that every node picks alike. */
  beats(other: RouteMatcher): boolean {
    const lead = this.#literal.length - other.#literal.length || this.#parameters - other.#parameters;
    return lead === 0 ? this.#address < other.#address : lead > 0;
  }
}
