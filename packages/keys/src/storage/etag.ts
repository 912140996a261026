import { ConclaveError, canonicalJson } from '@conclave/core';
import { z } from 'zod';
import { fingerprintOf } from './names.ts';

const TAG_LENGTH = 22;

export const etagField = z.string().describe('Changes with the stored record, not with use. Send it in `If-Match`');

/**
 * Made from the record itself, so that it also follows the writes of a node that knows no ETags. The order of fields
 * does not count, since a restore changes it.
 */
export const etagOf = (record: object): string => `"${fingerprintOf(canonicalJson(record)).slice(0, TAG_LENGTH)}"`;

/** Call within the transaction that read `record`. A weak tag counts too, since a proxy that compresses weakens it. */
export function requireMatch(ifMatch: string | undefined, record: object, noun: string): void {
  if (ifMatch === undefined) return;
  const tags = ifMatch.split(',').map((tag) => tag.replace(/^\s*W\/|["\s]/g, ''));
  if (tags.includes('*') || tags.includes(etagOf(record).slice(1, -1))) return;
  throw new ConclaveError('stale_write', `the ${noun} has another ETag now`);
}
