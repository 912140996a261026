// The parts of a request that a signature covers (RFC 9421 section 2).
import { ConclaveError } from '@conclave/core';
import { type Item, isInnerList, parseDictionary, serializeInnerList, serializeItem } from 'structured-headers';

/** A request as its client sent it. */
export interface SignedRequest {
  readonly method: string;
  readonly host: string;
  readonly path: string;
  readonly query: string;
  /** Flat: a name, its value, the next name, and so on. */
  rawHeaders(): readonly string[];
}

export function invalid(cause: string): ConclaveError {
  return new ConclaveError('request_signature_invalid', cause);
}

/** All lines of a header as one value; undefined where there are none. */
export function fieldOf(request: SignedRequest, name: string): string | undefined {
  const lines = request.rawHeaders();
  const values = lines.filter((_, at) => at % 2 === 1 && lines[at - 1]?.toLowerCase() === name);
  return values.length === 0 ? undefined : values.map((value) => value.trim()).join(', ');
}

function queryParameter({ query }: SignedRequest, encodedName: unknown): string {
  const encode = (text: string): string => new URLSearchParams({ '': text }).toString().slice(1).replaceAll('+', '%20');
  const [found, again] = [...new URLSearchParams(query)].filter(([name]) => encode(name) === encodedName);
  if (!found || again) throw invalid('a covered query parameter must occur once');
  return encode(found[1]);
}

function derived(request: SignedRequest, scheme: string, [name, parameters]: Item): string {
  const authority = request.host.toLowerCase().replace(scheme === 'https' ? /:443$/ : /:80$/, '');
  const target = request.query ? `${request.path}?${request.query}` : request.path;
  if (name === '@query-param' && parameters.size === 1) return queryParameter(request, parameters.get('name'));
  const values: Record<string, string> = {
    '@method': request.method,
    '@target-uri': `${scheme}://${authority}${target}`,
    '@authority': authority,
    '@scheme': scheme,
    '@request-target': target,
    '@path': request.path,
    '@query': `?${request.query}`,
  };
  const value = parameters.size === 0 ? values[String(name)] : undefined;
  if (value === undefined) throw invalid('it covers a derived component that is not supported');
  return value;
}

/** `scheme` is the one that the client used. */
export function componentValue(request: SignedRequest, scheme: string, component: Item): string {
  const [name, parameters] = component;
  if (typeof name !== 'string') throw invalid('a covered component is not a string');
  if (name.startsWith('@')) return derived(request, scheme, component);
  const value = name === 'host' ? request.host : fieldOf(request, name);
  if (value === undefined) throw invalid('it covers a header that the request lacks');
  if (parameters.size === 0) return value;
  const key = parameters.get('key');
  const member = parameters.size === 1 && typeof key === 'string' ? parseDictionary(value).get(key) : undefined;
  if (!member) throw invalid('of the parameters of a header, only a `key` that it has is supported');
  return isInnerList(member) ? serializeInnerList(member) : serializeItem(member);
}
