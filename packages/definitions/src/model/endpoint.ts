import type { PathRule } from './path-pattern.ts';

/** The requests that a rule is for. In a list of rules, the first that matches applies. */
export interface Endpoint {
  /** Matched against what follows the listen path. */
  readonly path: PathRule;
  /** Undefined stands for any. */
  readonly method?: string | undefined;
  /** `path` is also matched against the request's whole path. */
  readonly withListenPath?: boolean;
}
