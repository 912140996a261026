import { atOnce, ConclaveError, type ErrorCode, type Steps } from '@conclave/core';
import { readCertificate } from './certificate.ts';
import { readPolicy } from './classic/policy.ts';
import { withReferencesIn } from './classic/references.ts';
import { readAnyApi } from './formats.ts';
import type { Api, CompatOptions, Policy, StoredCertificate } from './model/index.ts';
import { EXTENSION, extendApi, extendPolicy } from './tenancy/extension.ts';

/** What each kind of definition is read into. */
export interface Models {
  readonly api: Api;
  readonly policy: Policy;
  readonly certificate: StoredCertificate;
}

export type Kind = keyof Models;

interface KindRules<Model> {
  /** The field of a document that holds its id. */
  readonly idField: string;
  readonly notFound: ErrorCode;
  /** Its folder in a snapshot. */
  readonly folder: string;
  read(document: unknown, compat: CompatOptions): Model;
}

function* readExtendedApi(document: unknown, compat: CompatOptions): Steps<Api> {
  try {
    return extendApi(yield* readAnyApi(document, compat), withReferencesIn(document, EXTENSION, compat), compat);
  } catch (error) {
    if (!(error instanceof ConclaveError && error.detail)) throw error;
    throw new ConclaveError(error.code, compat.conceal?.(error.detail) ?? error.detail);
  }
}

export const kinds: { readonly [K in Kind]: KindRules<Models[K]> } = {
  api: {
    idField: 'api_id',
    notFound: 'api_not_found',
    folder: 'apps',
    read: (document, compat) => atOnce(readExtendedApi(document, compat)),
  },
  policy: {
    idField: 'id',
    notFound: 'policy_not_found',
    folder: 'policies',
    read: (document, compat) => extendPolicy(readPolicy(document, compat), document),
  },
  certificate: { idField: 'id', notFound: 'certificate_not_found', folder: 'certificates', read: readCertificate },
};

/** As `kinds[kind].read`, for a process that serves requests meanwhile. */
export function* readInSteps<K extends Kind>(kind: K, document: unknown, compat: CompatOptions): Steps<Models[K]> {
  yield;
  return kind === 'api'
    ? ((yield* readExtendedApi(document, compat)) as Models[K])
    : kinds[kind].read(document, compat);
}

/** A later release may store kinds that this one only carries along. */
export function isKind(kind: string): kind is Kind {
  return Object.hasOwn(kinds, kind);
}

export interface Ref {
  readonly kind: Kind;
  readonly id: string;
}

/** Unique among all definitions. */
export function nameOf({ kind, id }: Ref): string {
  return `${kind}.${id}`;
}
