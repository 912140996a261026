import type { Preview, Version } from '@conclave/admin/views';
import { at, call } from '../lib/api.ts';
import { type Document, isSame } from '../lib/document.ts';
import { remove, type Written, write } from '../lib/writes.ts';

/** Whatever has a history, and can be deleted and restored. */
export interface StoredKind {
  readonly name: 'api' | 'plan' | 'plugin';
  /** The kind's segment in the paths of history and `apply`. */
  readonly plural: 'apis' | 'policies' | 'plugins';
  readonly noun: string;
  readonly home: string;
}

/** What the console also edits. */
export interface Kind extends StoredKind {
  readonly name: 'api' | 'plan';
  /** The route that writes a whole document, in any format. */
  documentPathOf(id: string): string;
}

export const API: Kind = {
  name: 'api',
  plural: 'apis',
  noun: 'API',
  home: '#/apis',
  documentPathOf: (id) => at`/tyk/v1/apis/${id}`,
};

export const PLAN: Kind = {
  name: 'plan',
  plural: 'policies',
  noun: 'plan',
  home: '#/plans',
  documentPathOf: (id) => at`/tyk/v1/plans/${id}/document`,
};

export const PLUGIN: StoredKind = { name: 'plugin', plural: 'plugins', noun: 'plugin', home: '#/plugins' };

export const pathOf = (kind: StoredKind, id: string): string => `/tyk/v1/${kind.name}s${at`/${id}`}`;

export const historyPathOf = (kind: StoredKind, id: string): string => `/tyk/v1/${kind.plural}${at`/${id}/history`}`;

export const historyOf = async (kind: StoredKind, id: string): Promise<readonly Version[]> =>
  (await call<{ items: Version[] }>('GET', historyPathOf(kind, id))).items;

export const authorOf = ({ actor, actor_name }: Pick<Version, 'actor' | 'actor_name'>): string =>
  actor_name ?? (actor === 'secret' ? 'the admin secret' : actor);

export function nameIn(document: Document | null | undefined): string | undefined {
  const name = document?.name ?? (document?.info as Document | undefined)?.title;
  return typeof name === 'string' ? name : undefined;
}

export const preview = (kind: Kind, document: Document): Promise<Preview> =>
  call('POST', '/tyk/v1/apply', { [kind.plural]: [document], dry_run: true });

export const warningsIn = ({ definition_warnings = [] }: Preview): string[] =>
  definition_warnings.map(({ path, message }) => (path ? `${path}: ${message}` : message));

/** Makes a write fail unless this definition is still at `base`. It is indifferent to all other definitions. */
const ifStill = (base: Version | undefined): Record<string, string> =>
  base?.document ? { 'if-match': `"${base.revision}"` } : { 'if-none-match': '*' };

const confirming =
  (kind: StoredKind, id: string, document: Document, base?: Version) => async (): Promise<Written | undefined> =>
    (await historyOf(kind, id)).find(
      (each) => each.revision > (base?.revision ?? 0) && isSame(each.document, document),
    );

/** Without `base`, the definition must be new. */
export function put(kind: Kind, id: string, document: Document, base?: Version): Promise<Written> {
  const request = { method: 'PUT', path: kind.documentPathOf(id), body: document, headers: ifStill(base) };
  return write({ ...request, confirm: confirming(kind, id, document, base) });
}

export function rollBack(kind: StoredKind, id: string, to: Version, base: Version): Promise<Written> {
  const path = `/tyk/v1/${kind.plural}${at`/${id}/rollback`}`;
  const confirm = confirming(kind, id, to.document ?? {}, base);
  return write({ method: 'POST', path, body: { revision: to.revision }, headers: ifStill(base), confirm });
}

export const removeDefinition = (kind: StoredKind, id: string, base: Version): Promise<Written> =>
  remove(pathOf(kind, id), ifStill(base));
