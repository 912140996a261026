import type { Endpoint } from './endpoint.ts';
import type { SchemaSteps } from './json-schema.ts';
import type { Rate } from './limits.ts';
import type { Rewrite } from './rewrite.ts';
import { type Template, variablesIn } from './template.ts';

/** What one version of an API does with its requests. */
export interface Rules {
  readonly lists: PathLists;
  /** For every endpoint. */
  readonly maxBodyBytes: number;
  readonly sizeLimits: readonly (Endpoint & { readonly maxBytes: number })[];
  /** Bodies of requests with these methods are not measured. */
  readonly unmeasuredMethods: readonly string[];
  /** Each is shared by all callers, in place of the API's own rate. */
  readonly rates: readonly (Endpoint & { readonly rate: Rate })[];
  readonly bodySchemas: readonly BodySchema[];
  readonly requestHeaders: HeaderRules;
  readonly responseHeaders: HeaderRules;
  readonly rewrites: readonly Rewrite[];
  readonly methods: readonly (Endpoint & { readonly toMethod: string })[];
  /** Their requests leave no record. */
  readonly untracked: readonly Endpoint[];
}

export interface PathLists {
  readonly entries: readonly ListEntry[];
  /** A request that no entry matches is refused. */
  readonly closed: boolean;
  /** Only a loop reaches these. */
  readonly internal: readonly Endpoint[];
}

export interface ListEntry extends Endpoint {
  /** `ignore` needs no authentication, and neither does a reply. */
  readonly verdict: 'allow' | 'block' | 'ignore' | StaticResponse;
}

/** An answer that the gateway gives in the upstream's stead. */
export interface StaticResponse {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

export interface BodySchema extends Endpoint {
  /** As it was written. */
  readonly schema: object;
  readonly check: SchemaSteps;
  /** In place of 422. */
  readonly status: number | undefined;
}

export interface HeaderEdits {
  /** In lower case. They go first. */
  readonly remove: readonly string[];
  readonly set: readonly (readonly [name: string, value: Template])[];
}

export interface HeaderRules {
  readonly general: HeaderEdits | undefined;
  readonly endpoints: readonly (Endpoint & HeaderEdits)[];
}

/** The names of the context variables that the rules read. */
export function contextVariablesOf({ requestHeaders, responseHeaders, rewrites }: Rules): string[] {
  const edits = [requestHeaders, responseHeaders].flatMap(({ general, endpoints }) =>
    [general ?? [], endpoints].flat(),
  );
  const triggers = rewrites.flatMap((rewrite) => rewrite.triggers);
  const phrases = [
    ...edits.flatMap(({ set }) => set.map(([, phrase]) => phrase)),
    ...[...rewrites, ...triggers].flatMap(({ to }) => [to.url, to.loop.method]),
  ];
  return [
    ...phrases.flatMap((phrase) => variablesIn(phrase, 'context')),
    ...triggers.flatMap(({ conditions }) => conditions.filter(({ on }) => on === 'context').map(({ name }) => name)),
  ];
}
