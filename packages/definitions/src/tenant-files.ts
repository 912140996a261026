import type { Author, JsonObject } from '@conclave/core';
import type { Edited, EditSource, RejectedEdit } from './replication/edits.ts';
import type { Difference } from './replication/preview.ts';

type OfTenant<Result> = Omit<Result, 'kind'> & { readonly kind: 'tenant' };

export interface TenantDocument {
  readonly id: string;
  readonly document: JsonObject;
}

export interface TenantOutcome {
  readonly changes: readonly (OfTenant<Edited> & { readonly differences?: Difference[] })[];
  readonly refusals: readonly OfTenant<RejectedEdit>[];
}

/** Makes tenants match their documents. It never deletes one, since a tenant has keys. */
export interface TenantWriter {
  /** `hasPlan` knows the plans as they will be by then. */
  preview(tenants: readonly TenantDocument[], hasPlan: (id: string) => boolean): Promise<TenantOutcome>;
  /** At `start`, content that the store has seen before is skipped, as for definitions. */
  write(tenants: readonly TenantDocument[], source: EditSource, author: Author): Promise<TenantOutcome>;
}
