import type { Api } from './api.ts';
import type { Expression } from './expression.ts';
import type { PathRule } from './path-pattern.ts';

/** Holds if the value is there and is one of the texts or fits the expression; or, with a boolean, if it is there. */
export type ValueTest = { readonly isPresent: boolean } | readonly string[] | Expression;

export interface ValueCondition {
  readonly on: 'header' | 'query' | 'cookie';
  /** A header's is in lower case. */
  readonly name: string;
  readonly test: ValueTest;
}

/** A part of the callers, each of whom stays inside or outside it, on every node. */
export interface Share {
  readonly percent: number;
  /** A request that lacks the value goes by its address. */
  readonly by: { readonly on: 'key' | 'address' } | { readonly on: 'header' | 'cookie'; readonly name: string };
  /** Keeps the shares of different routes independent. */
  readonly salt: string;
}

/** Every condition that is set must hold. */
export interface RequestMatch {
  readonly path: PathRule;
  readonly methods: readonly string[] | undefined;
  /** In lower case. One that starts with `*.` stands for any name under that domain. */
  readonly hosts: readonly string[] | undefined;
  readonly values: readonly ValueCondition[];
  readonly tenants: readonly string[] | undefined;
  readonly plans: readonly string[] | undefined;
  readonly share: Share | undefined;
}

/**
 * How a route changes who may call, which decides between routes when an upstream could read a path in several ways.
 * `adds` keeps every check that the API has, and `replaces` has other checks in place of some.
 */
export type RouteEffect = 'denies' | 'opens' | 'adds' | 'replaces' | 'none';

export interface ApiRoute extends RequestMatch {
  /** The API as this route has it. */
  readonly api: Api;
  readonly effect: RouteEffect;
  /** `path` in any letter case, for a route that must not be evaded, or that comes before one that opens. */
  readonly anyCasePath: PathRule | undefined;
}

export function needsCaller({ tenants, plans, share }: RequestMatch): boolean {
  return tenants !== undefined || plans !== undefined || share?.by.on === 'key';
}
