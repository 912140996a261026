// `sticky`, `retry` and `mirror` of an upstream, as users write them.
import { parsedBy } from '@conclave/core';
import {
  type Mirror,
  percentField,
  type Retry,
  type Sticky,
  sizeField,
  spanField,
  waitField,
} from '@conclave/definitions';
import { z } from 'zod';
import { headerNameField, methodNameField, oneOrMore, urlField } from '../../pipeline/fields.ts';
import { shareField, UNAVAILABLE_STATUSES } from './health-fields.ts';

const MAX_BODY_BYTES = 16 * 1024 * 1024;
const MAX_BACKOFF_MS = 10_000;

const bodySizeField = sizeField.refine((bytes) => bytes <= MAX_BODY_BYTES, 'must be at most 16MiB').prefault('64KiB');

function parseSticky(written: string): Sticky {
  if (written === 'key' || written === 'address' || written === 'cookie') return { by: written };
  const name = headerNameField.safeParse(/^header: ?(.*)$/.exec(written)?.[1]).data;
  if (!name) throw new Error('expected key, address, cookie or header:<name>');
  return { by: 'header', name: name.toLowerCase() };
}

export const stickyField = z
  .string()
  .max(300)
  .meta({ examples: ['key', 'address', 'cookie', 'header:x-user'] })
  .transform(parsedBy(parseSticky));

const longRetry = z
  .strictObject({
    on: z
      .array(z.int().min(400).max(599))
      .max(200)
      .default(UNAVAILABLE_STATUSES)
      .describe('The statuses that are retried, beside no response; 502, 503 and 504 by default.'),
    attempts: z
      .int()
      .min(2, 'counts the first try too, so it must be at least 2')
      .max(10)
      .default(2)
      .describe('The tries in all, the first included; 2 by default.'),
    timeout: waitField
      .optional()
      .describe(
        "How long each try of a request that can be retried waits, within the API's timeout; no limit by default.",
      ),
    methods: oneOrMore(methodNameField, 32)
      .optional()
      .describe('The methods that are retried; by default GET, HEAD, OPTIONS, TRACE, PUT, DELETE and QUERY.'),
    backoff: spanField
      .refine((ms) => ms <= MAX_BACKOFF_MS, 'must be at most 10s')
      .prefault('25ms')
      .describe('The longest random wait before the first retry, doubled for each further one; 25ms by default.'),
    budget: shareField
      .prefault('20%')
      .describe('Retries as a share of the requests of the last ten seconds, beyond the first 10; 20% by default.'),
    max_body: bodySizeField.describe('The largest request body that is kept for a retry; 64KiB by default.'),
  })
  .transform(
    (retry): Retry => ({
      statuses: retry.on,
      attempts: retry.attempts,
      timeoutMs: retry.timeout,
      methods: retry.methods,
      backoffMs: retry.backoff,
      budget: retry.budget / 100,
      maxBodyBytes: retry.max_body,
    }),
  );

export const retryField = z
  .union([z.boolean(), longRetry])
  .transform((retry): Retry | undefined => (retry === true ? longRetry.parse({}) : retry || undefined));

const mirrorSettings = z.strictObject({
  percent: percentField.prefault(100).describe('The share of requests that is copied; 100 by default.'),
  timeout: waitField.prefault('5s').describe('How long a copy may take, from start to end; 5s by default.'),
  max_body: bodySizeField.describe('The largest request body that is copied; 64KiB by default.'),
  max_in_flight: z
    .int()
    .min(1)
    .max(4096)
    .default(128)
    .describe('The most copies under way in one process, beyond which they are dropped; 128 by default.'),
  remove_headers: oneOrMore(headerNameField, 200)
    .optional()
    .describe('Headers that the copy goes without; none by default.'),
});

export const mirrorField = z
  .union([
    urlField.transform((url) => ({ url, ...mirrorSettings.parse({}) })),
    z.strictObject({ url: urlField.describe('Where the copies go.'), ...mirrorSettings.shape }),
  ])
  .transform(
    (mirror): Mirror => ({
      target: mirror.url,
      share: mirror.percent / 100,
      timeoutMs: mirror.timeout,
      maxBodyBytes: mirror.max_body,
      maxInFlight: mirror.max_in_flight,
      removedHeaders: mirror.remove_headers?.map((name) => name.toLowerCase()) ?? [],
    }),
  );
