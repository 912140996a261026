import type { Author } from '@conclave/core';
import type { KeyLocation, KeySettings } from './record.ts';

/** Whoever acts on keys. */
export interface Manager {
  readonly author: Author;
  /** The one tenant that it sees; undefined for an operator of the whole cluster. */
  readonly tenant: string | undefined;
  /** The owners whose keys it sees; all by default. */
  readonly owners?: readonly string[];
  /** It is one of the tenant's own people or keys, and cannot lift what an operator has imposed. */
  readonly isSelfService?: boolean;
  /** It is this key, and can hand out nothing beyond it. */
  readonly key?: KeySettings & { readonly meter: string; readonly self_made?: boolean };
}

export function seesTenant(manager: Manager, tenant: string): boolean {
  return manager.tenant === undefined || manager.tenant === tenant;
}

export function sees(manager: Manager, { tenant, owner }: Pick<KeyLocation, 'tenant' | 'owner'>): boolean {
  return seesTenant(manager, tenant) && (!manager.owners || (owner !== undefined && manager.owners.includes(owner)));
}
