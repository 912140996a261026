import type { Exchange } from '@conclave/core';
import { isOpen } from '@conclave/definitions';
import type { KeyOwner, UsageMeter } from '@conclave/keys';
import { defineFeature, Slot } from '../../pipeline/index.ts';

interface Deps {
  readonly meter: Pick<UsageMeter, 'count'>;
}

const isIdentified = new Slot<true>();

function addIdentityHeaders(exchange: Exchange, id: string, { tenant, owner, subject, scopes }: KeyOwner): void {
  if (subject === undefined) {
    exchange.addHeader('x-conclave-key-id', id);
    exchange.addHeader('x-conclave-tenant', tenant);
  } else {
    exchange.addHeader('x-conclave-subject', encodeURIComponent(subject));
    if (tenant) exchange.addHeader('x-conclave-tenant', encodeURI(tenant));
  }
  if (owner !== undefined) exchange.addHeader('x-conclave-owner', owner);
  if (scopes.length > 0) exchange.addHeader('x-conclave-scopes', scopes.join(' '));
}

/** Tells the upstream who is calling, and counts the use of the key. A redirected request keeps its first caller. */
export const identity = defineFeature({
  name: 'identity',
  create(_, api, { meter }: Deps) {
    if (isOpen(api.auth)) return undefined;
    return {
      transform(ctx) {
        const {
          caller: { grant },
          exchange,
        } = ctx;
        if (!grant?.keyOwner || isIdentified.get(ctx)) return undefined;
        isIdentified.set(ctx, true);
        addIdentityHeaders(exchange, grant.id, grant.keyOwner);
        const { subject, tenant, generation } = grant.keyOwner;
        if (subject === undefined) meter.count(grant.id, tenant, exchange.clientAddress, generation);
        return undefined;
      },
    };
  },
});
