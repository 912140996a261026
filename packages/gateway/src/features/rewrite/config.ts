import type { Endpoint, Expression, Template } from '@conclave/definitions';

export interface RewriteDestination {
  /** A path under the target, a URL, or an internal redirect. */
  readonly url: Template;
  /** Not options in the URL's query, where a client's own query could set them. */
  readonly redirect: { readonly method: Template; readonly limit?: number | undefined; readonly checksLimits: boolean };
}

export interface Condition {
  readonly on: 'header' | 'query' | 'segment' | 'meta' | 'context' | 'body';
  readonly name: string;
  readonly pattern: Expression;
  /** It holds for a value that is there and does not match. */
  readonly reverse: boolean;
}

export interface Trigger {
  readonly needs: 'any' | 'all';
  readonly conditions: readonly Condition[];
  readonly to: RewriteDestination;
}

export interface Rewrite extends Endpoint {
  /** Where it does not match, the request is left alone. */
  readonly pattern: Expression | undefined;
  readonly to: RewriteDestination;
  /** The first that fires gives the destination instead. */
  readonly triggers: readonly Trigger[];
}

export interface RewriteConfig {
  readonly rules: readonly Rewrite[];
  /** Patterns see the listen path, which is stripped from the result. */
  readonly stripsAfterwards: boolean;
  /** Patterns see the path alone, and the client's query follows the result. Otherwise they see both. */
  readonly keepsQuery?: boolean;
  /** A variable is escaped for its place in the URL. Otherwise it is escaped as for a query, wherever it stands. */
  readonly escapesByPlace?: boolean;
  /** A URL with this scheme is an internal redirect. */
  readonly redirectScheme?: string;
}

/** The variable that holds what a condition matched, before the numbers of the match and the group. */
export function matchedName(trigger: number, { on, name }: Pick<Condition, 'on' | 'name'>): string {
  const canonical = name.toLowerCase().replace(/(^|-)[a-z]/g, (start) => start.toUpperCase());
  return `trigger-${trigger}-${on === 'header' ? canonical : name}`;
}
