import type { Author } from '@conclave/core';
import type { KeyLocation, KeySettings } from './record.ts';

/** The caller of a key operation: an operator, a tenant's user, or a key. */
export interface Manager {
  readonly author: Author;
  /** The only tenant that the caller sees; undefined for a cluster-wide operator. */
  readonly tenant: string | undefined;
  /** The owners whose keys the caller sees; all by default. */
  readonly owners?: readonly string[];
  /** The caller is a tenant's user or key, and cannot lift an operator's restrictions. */
  readonly isSelfService?: boolean;
  /** The request's `If-Match`, for the key, tenant or owner that it changes. */
  readonly ifMatch?: string | undefined;
  /** Set where the caller is a key, which can grant no more than it has. */
  readonly key?: KeySettings & { readonly meter: string; readonly self_made?: boolean };
}

export function seesTenant(manager: Pick<Manager, 'tenant'>, tenant: string): boolean {
  return manager.tenant === undefined || manager.tenant === tenant;
}

export function sees(manager: Manager, { tenant, owner }: Pick<KeyLocation, 'tenant' | 'owner'>): boolean {
  return seesTenant(manager, tenant) && (!manager.owners || (owner !== undefined && manager.owners.includes(owner)));
}
