import type { Preview, Version } from '@conclave/admin/views';
import { ApiError, at, call } from '../lib/api.ts';

export type Document = Record<string, unknown>;

/** What the short form and the debug panel read of a classic definition. */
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

const TYK_EXTENSION = 'x-tyk-api-gateway';
/** Tyk ignores unknown fields, so a definition with one of these is Tyk's even if it has a `kind`. */
const TYK_FIELDS = {
  apis: /^(proxy|api_definition|x-tyk-api-gateway)$/i,
  policies:
    /^(access_rights|rate|per|quota_max|quota_renewal_rate|org_id|partitions|key_expires_in|is_inactive|x-conclave)$/i,
};

export const isOas = (document: Document): boolean => TYK_EXTENSION in document;

/** Whether a node reads it as our own format. */
export function isOwn({ plural }: Kind, document: Document): boolean {
  const isMarked = plural === 'apis' ? 'kind' in document || 'upstream' in document : document.kind === 'plan';
  return isMarked && !Object.keys(document).some((name) => TYK_FIELDS[plural].test(name));
}

/** A draft in our format may hold a field of Tyk's by mistake, so its `kind` is enough here. */
export function idIn(kind: Kind, document: Document): { field: string; id: unknown } {
  const extension = document[TYK_EXTENSION] as { info?: { id?: string } } | undefined;
  if (isOas(document)) return { field: `${TYK_EXTENSION}.info.id`, id: extension?.info?.id };
  const hasOwnId = isOwn(kind, document) || ('kind' in document && !(kind.idField in document));
  const field = hasOwnId ? 'id' : kind.idField;
  return { field, id: document[field] };
}

/** Tyk's route for it, which also deletes a definition in our format. */
export const pathOf = (kind: Kind, id: string, document: Document): string =>
  `/tyk/${kind.plural}${isOas(document) ? '/oas' : ''}${at`/${id}`}`;

export const historyPathOf = (kind: Kind, id: string): string => `/tyk/v1/${kind.plural}${at`/${id}/history`}`;

/** Makes the write fail if the definition has changed since this revision. */
export const ifStill = (revision: number): Record<string, string> => ({ 'if-match': `"${revision}"` });

export const preview = (kind: Kind, document: Document): Promise<Preview> =>
  call('POST', '/tyk/v1/apply', { [kind.plural]: [document], dry_run: true });

/** Uses `apply`, since a plain POST would replace a definition that has the same id. */
export async function create(kind: Kind, document: Document): Promise<Saved> {
  const { refusals, changes, revision } = await preview(kind, document);
  if (refusals[0]) throw new Error(refusals[0].error);
  if (changes[0]?.action !== 'added') throw new Error(`Another ${kind.noun} has the id ${idIn(kind, document).id}`);
  return call('POST', '/tyk/v1/apply', { [kind.plural]: [document], if_revision: revision });
}

interface Stored {
  readonly id: string;
  readonly document: Document;
  readonly revision: number;
}

/** Fails with `stale_write` if the definition has changed since it was read. Tyk's routes do not write our format. */
export async function replace(kind: Kind, { id, document, revision }: Stored, draft: Document): Promise<Saved> {
  if (!isOwn(kind, document) && !isOwn(kind, draft))
    return call('PUT', pathOf(kind, id, document), draft, ifStill(revision));
  if (kind === API) return call('PUT', at`/tyk/v1/apis/${id}`, draft, ifStill(revision));
  // Only `apply` takes a whole plan. Its condition is the cluster's revision, so that is read before the plan's.
  const { revision: head } = await preview(kind, draft);
  const { items } = await call<{ items: Version[] }>('GET', historyPathOf(kind, id));
  if (items[0]?.revision !== revision) throw new ApiError('stale_write', 'The plan has changed since it was read');
  return call('POST', '/tyk/v1/apply', { [kind.plural]: [draft], if_revision: head });
}
