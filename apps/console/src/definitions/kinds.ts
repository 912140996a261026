import type { Preview } from '@conclave/admin/views';
import { at, call } from '../lib/api.ts';

export type Document = Record<string, unknown>;

/** What the short form and the list read of a classic definition. */
export interface ClassicApi extends Document {
  readonly api_id: string;
  readonly name?: string;
  readonly org_id?: string;
  readonly active?: boolean;
  readonly domain?: string;
  readonly use_keyless?: boolean;
  readonly auth?: { readonly auth_header_name?: string };
  readonly proxy?: {
    readonly listen_path?: string;
    readonly target_url?: string;
    readonly strip_listen_path?: boolean;
  };
  readonly global_rate_limit?: { readonly rate?: number; readonly per?: number };
}

export interface Kind {
  /** The kind's segment in the admin API's paths. */
  readonly plural: 'apis' | 'policies';
  readonly noun: string;
  readonly home: string;
  readonly idField: string;
}

export const API: Kind = { plural: 'apis', noun: 'API', home: '#/apis', idField: 'api_id' };
export const PLAN: Kind = { plural: 'policies', noun: 'plan', home: '#/plans', idField: 'id' };

export interface Saved {
  readonly revision?: number;
  readonly warnings?: readonly string[];
}

export const isOas = (document: Document): boolean => 'openapi' in document;

export function idIn(kind: Kind, document: Document): unknown {
  const extension = document['x-tyk-api-gateway'] as { info?: { id?: string } } | undefined;
  return isOas(document) ? extension?.info?.id : document[kind.idField];
}

export const pathOf = (kind: Kind, id: string, document: Document): string =>
  `/tyk/${kind.plural}${isOas(document) ? '/oas' : ''}${at`/${id}`}`;

/** Makes the write fail if the definition has changed since this revision. */
export const ifStill = (revision: number): Record<string, string> => ({ 'if-match': `"${revision}"` });

export const preview = (kind: Kind, document: Document): Promise<Preview> =>
  call('POST', '/tyk/v1/apply', { [kind.plural]: [document], dry_run: true });

/** Uses `apply`, since a plain POST would replace a definition that has the same id. */
export async function create(kind: Kind, document: Document): Promise<Saved> {
  const { refusals, changes, revision } = await preview(kind, document);
  if (refusals[0]) throw new Error(refusals[0].error);
  if (changes[0]?.action !== 'added') throw new Error(`Another ${kind.noun} has the id ${idIn(kind, document)}`);
  return call('POST', '/tyk/v1/apply', { [kind.plural]: [document], if_revision: revision });
}
