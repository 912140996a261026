import { isInRanges, parseAddressRange, parsedBy } from '@conclave/core';
import { z } from 'zod';
import { defineFeature, reject } from '../../pipeline/index.ts';

const errors = { address_forbidden: { status: 403, message: 'This address may not use the API' } };

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

const MAX_RANGES = 100_000;

export const addressRangesField = z
  .array(z.string().transform(parsedBy(parseAddressRange)))
  .max(MAX_RANGES)
  .default([]);

/** Lets requests in by the client's address. With no `allow`, all pass that are not in `block`. */
export const ipFilter = defineFeature({
  name: 'ip_filter',
  traceNames: { request: 'addresses' },
  schema: z
    .strictObject({
      allow: addressRangesField.describe('Addresses and CIDR ranges; with none, all that are not blocked'),
      block: addressRangesField.describe('Addresses and CIDR ranges'),
    })
    .refine(
      ({ allow, block }) => allow.length + block.length > 0,
      'lists no address; to let nobody in, write deny: true',
    )
    .describe("Lets requests in by the client's address"),
  errors,
  create: ({ allow, block }) => ({
    request({ exchange: { clientAddress } }) {
      const isAllowed = allow.length === 0 || isInRanges(clientAddress, allow);
      return isAllowed && !isInRanges(clientAddress, block) ? undefined : reject('address_forbidden');
    },
    explain({ exchange: { clientAddress } }, code) {
      if (code !== 'address_forbidden') return undefined;
      const isBlocked = isInRanges(clientAddress, block);
      return `The ${isBlocked ? 'block list of addresses has' : 'allow list of addresses lacks'} ${clientAddress}`;
    },
  }),
});
