import { type Api, type Auth, variablesIn } from '@conclave/definitions';
import type { FeatureConfigs } from '@conclave/gateway';
import type { CompatOptions } from '../compat.ts';

/** How long the store keeps a key to this API after each write of it. */
export interface KeyLifetime {
  /** 0 keeps the key for ever. */
  readonly seconds: number;
  /** A key is kept until it expires, if that is later. */
  readonly respectsExpiry: boolean;
}

/** An API in one of Tyk's formats, which also say how its keys are stored. */
export interface TykApi extends Api {
  readonly keyLifetime: KeyLifetime;
  /** Writing a key to this API does not reset what the key has spent. */
  readonly keepsUsage: boolean;
}

/** Undefined for an empty list, so that its feature is not used. */
export const unlessEmpty = <List extends readonly unknown[]>(list: List): List | undefined =>
  list.length > 0 ? list : undefined;

/** The names of the context variables that templates and conditions read. */
function variablesRead({ request_headers, response_headers, rewrite }: FeatureConfigs, { token }: Auth): string[] {
  const edits = [request_headers, response_headers].flatMap((rules) =>
    [rules?.general ?? [], rules?.endpoints ?? []].flat(),
  );
  const rewrites = rewrite?.rules ?? [];
  const triggers = rewrites.flatMap((rule) => rule.triggers);
  const templates = [
    token?.signature?.secret ?? [],
    ...edits.flatMap(({ set }) => set.map(([, template]) => template)),
    ...[...rewrites, ...triggers].flatMap(({ to }) => [to.url, to.redirect.method]),
  ];
  return [
    ...templates.flatMap((template) => variablesIn(template, 'context')),
    ...triggers.flatMap(({ conditions }) => conditions.filter(({ on }) => on === 'context').map(({ name }) => name)),
  ];
}

const LIMIT_STATUS = { path: '/tyk/rate-limits/' };

/** Adds the features that follow from the others and from the node's settings, and drops those that are not used. */
export function completeFeatures(
  own: FeatureConfigs,
  auth: Auth,
  hasVariables: boolean,
  compat: CompatOptions,
): FeatureConfigs {
  const names = hasVariables ? variablesRead(own, auth) : [];
  const all: FeatureConfigs = {
    ...own,
    variables: unlessEmpty(names) && { readsForm: names.some((name) => name.startsWith('request_data')) },
    limit_status: compat.tykRules ? LIMIT_STATUS : undefined,
  };
  return Object.fromEntries(Object.entries(all).filter(([, config]) => config !== undefined));
}
