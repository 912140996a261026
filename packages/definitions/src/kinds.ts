import type { ErrorCode } from '@conclave/core';
import type { Api } from './model/api.ts';
import type { FormerPepper } from './model/pepper.ts';
import type { StoredPlugin } from './model/plugin.ts';
import type { Policy } from './model/policy.ts';
import type { StoredCertificate } from './model/tls.ts';

/** What each kind of definition is read into. */
export interface Models {
  readonly api: Api;
  readonly policy: Policy;
  readonly certificate: StoredCertificate;
  readonly plugin: StoredPlugin;
  readonly pepper: FormerPepper;
}

export type Kind = keyof Models;

/** Each kind's error for a missing definition, and its folder in a snapshot. */
export const kinds: Readonly<
  Record<Kind, { readonly notFound: ErrorCode; readonly exists: ErrorCode; readonly folder: string }>
> = {
  api: { notFound: 'api_not_found', exists: 'api_exists', folder: 'apps' },
  policy: { notFound: 'policy_not_found', exists: 'plan_exists', folder: 'policies' },
  certificate: { notFound: 'certificate_not_found', exists: 'certificate_exists', folder: 'certificates' },
  plugin: { notFound: 'plugin_not_found', exists: 'plugin_exists', folder: 'plugins' },
  // No route names a pepper, so these errors are never given.
  pepper: { notFound: 'invalid_request', exists: 'invalid_request', folder: 'peppers' },
};

/** A later release may store kinds that this release does not know, and only replicates. */
export function isKind(kind: string): kind is Kind {
  return Object.hasOwn(kinds, kind);
}

export interface Ref {
  readonly kind: Kind;
  readonly id: string;
}

/** Unique among all definitions. */
export function nameOf({ kind, id }: { readonly kind: string; readonly id: string }): string {
  return `${kind}.${id}`;
}
