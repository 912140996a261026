import type { StoredKey } from '../grant/terms.ts';
import type { ApiIdentity } from '../native/api-set.ts';
import type { KeyContext } from '../native/context.ts';
import type { Transactions } from '../storage/transactions.ts';
import type { DeletedObjects } from './deleted.ts';

/** Keys that are stored in another format. */
export interface ForeignKeys {
  /** The keys of which `text` is the id or the secret. A chosen name is looked for within each of `orgIds`. */
  find(text: string, orgIds: readonly string[]): Promise<StoredKey[]>;
  /** The ids that such keys would have, whether or not they exist. Needs no store. */
  idsOf(text: string, orgIds: readonly string[]): string[];
  /** Those of these keys that can be read without a scan. */
  read(ids: readonly string[]): Promise<StoredKey[]>;
  /** A key may come twice. */
  scan(): AsyncIterable<StoredKey[]>;
}

export type DefinitionKind = 'api' | 'policy';

export interface DeletedDefinition extends ApiIdentity {
  /** In Unix milliseconds. */
  readonly deletedAt: number;
}

export interface DeletedDefinitions {
  /** The last version of a deleted definition; undefined if there is no such definition, or it is not deleted. */
  get(kind: DefinitionKind, id: string): Promise<DeletedDefinition | undefined>;
}

/** A plugin's id is its name, and it belongs to no tenant. */
export type KnownPlugins = Readonly<Record<'present' | 'deleted', readonly { readonly id: string }[]>>;

export interface SearchDeps {
  readonly context: KeyContext;
  readonly transactions: Transactions;
  readonly foreignKeys: ForeignKeys;
  readonly deleted: DeletedObjects;
  readonly deletedDefinitions: DeletedDefinitions;
  plugins(): KnownPlugins;
}
