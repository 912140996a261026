import type { Endpoint } from './endpoint.ts';
import type { Expression } from './expression.ts';
import type { Template } from './template.ts';

export interface Rewrite extends Endpoint {
  /** Sees the path and the query. Where it does not match, the request is left alone. */
  readonly pattern: Expression;
  /** The pattern sees the listen path, which is stripped from the result instead of beforehand. */
  readonly stripsAfterwards: boolean;
  readonly to: Destination;
  /** The first that fires gives the destination instead. */
  readonly triggers: readonly Trigger[];
}

/** A path under the target, a URL, or a `tyk://` loop. */
export interface Destination {
  readonly url: Template;
  /** Only the definition gives these, so that a query which a client sent cannot. */
  readonly loop: { readonly method: Template; readonly limit: number | undefined; readonly checksLimits: boolean };
}

export interface Trigger {
  readonly needs: 'any' | 'all';
  readonly conditions: readonly Condition[];
  readonly to: Destination;
}

export interface Condition {
  readonly on: 'header' | 'query' | 'segment' | 'meta' | 'context' | 'body';
  readonly name: string;
  readonly pattern: Expression;
  /** It holds for a value that is there and does not match. */
  readonly reverse: boolean;
}
