// `health_check`, `eject` and `breaker` of an upstream, as users write them.
import { parsedBy } from '@conclave/core';
import {
  type Breaker,
  type Eject,
  MAX_URL_LENGTH,
  parseCheckUrl,
  percentField,
  spanField,
  type UptimeCheck,
  waitField,
} from '@conclave/definitions';
import { z } from 'zod';
import { headerNameField, headerValueField, methodNameField, oneOrMore } from '../../pipeline/fields.ts';

const MAX_CHECKS = 1000;
const MAX_HEADERS = 100;
const MAX_BODY_LENGTH = 1024 * 1024;
const MIN_INTERVAL_MS = 100;
const MAX_INTERVAL_MS = 24 * 24 * 3_600_000;

/** The statuses that say that a server, and not the request, is at fault. */
export const UNAVAILABLE_STATUSES = [502, 503, 504];
export const USUAL_BREAKER: Breaker = { threshold: 0.5, samples: 20, openMs: 30_000, probes: true };

/** A percentage where other products take a fraction, so that a bare `0.5` is far more likely to mean a half. */
export const shareField = percentField.in
  .refine(
    (written) => !/^0*\.\d*[1-9]\d*$/.test(String(written)),
    'is a percentage, so a number below 1 needs its sign: write 50% for a half, or 0.5% for one in 200',
  )
  .pipe(percentField.out);

const inARow = z.int().min(1).max(1000).optional();
const checkUrl = z
  .string()
  .max(MAX_URL_LENGTH)
  .regex(/^\/|:\/\//, 'expected a path such as /health, or a whole URL')
  .transform(parsedBy(parseCheckUrl));

const longCheck = z
  .strictObject({
    url: checkUrl.describe('A path to request from every target, or a whole URL that checks the target at its origin.'),
    port: z
      .int()
      .min(1)
      .max(65_535)
      .optional()
      .describe("The port to check on each target's host; by default the target's own."),
    method: methodNameField.default('GET').describe('The method of the check; GET by default.'),
    headers: z
      .record(headerNameField, headerValueField.max(16_384))
      .refine((headers) => Object.keys(headers).length <= MAX_HEADERS, `has more than ${MAX_HEADERS} headers`)
      .default({})
      .describe('The headers of the check; none by default.'),
    body: z.string().max(MAX_BODY_LENGTH).optional().describe('The body of the check, as text; none by default.'),
    body_base64: z.base64().max(MAX_BODY_LENGTH).optional().describe('A body that is not text; none by default.'),
    timeout: waitField.optional().describe('How long a check may take; 5s by default.'),
    interval: spanField
      .refine((ms) => ms >= MIN_INTERVAL_MS && ms <= MAX_INTERVAL_MS, 'expected a duration from 100ms to 24d')
      .optional()
      .describe("The time between checks; by default the node's, or 10s."),
    down_after: inARow.describe("The failed checks in a row that take a target out; by default the node's, or 3."),
    up_after: inARow.describe('The passed checks in a row that bring a target back; 1 by default.'),
    report_only: z.boolean().default(false).describe('A target that fails still gets requests; false by default.'),
  })
  .refine(({ body, body_base64 }) => body === undefined || body_base64 === undefined, {
    path: ['body_base64'],
    message: 'cannot go with body',
  })
  .refine(({ url, port }) => port === undefined || url.origin === undefined, {
    path: ['port'],
    message: 'goes only with a path, such as url: /health',
  })
  .transform(
    (check): UptimeCheck => ({
      ...check.url,
      port: check.port,
      method: check.method,
      headers: check.headers,
      body: check.body_base64 ?? Buffer.from(check.body ?? '').toString('base64'),
      timeoutMs: check.timeout,
      intervalMs: check.interval,
      downAfter: check.down_after,
      upAfter: check.up_after,
      reportsOnly: check.report_only,
    }),
  );

const shortCheck = checkUrl.transform(
  (url): UptimeCheck => ({ ...url, method: 'GET', headers: {}, body: '', timeoutMs: undefined, reportsOnly: false }),
);

export const healthCheckField = oneOrMore(z.union([shortCheck, longCheck]), MAX_CHECKS);

export const ejectField = z
  .union([
    z.boolean(),
    z.strictObject({
      on: z
        .array(z.int().min(500).max(599))
        .max(100)
        .optional()
        .describe(
          'The statuses that count as failures, beside no response; by default 502, 503, 504 and any 5xx that is retried.',
        ),
      after: inARow.describe("The failures in a row that eject a target; by default the node's, or 3."),
      for: waitField.optional().describe("How long an ejection lasts; by default the node's, or 10s."),
    }),
  ])
  .transform((eject): Omit<Eject, 'statuses'> & { statuses?: number[] | undefined } => {
    if (typeof eject === 'boolean') return eject ? {} : { statuses: [], afterFailures: 0 };
    return { statuses: eject.on, afterFailures: eject.after, forMs: eject.for };
  });

export const breakerField = z
  .union([
    z.boolean(),
    z.strictObject({
      threshold: shareField
        .optional()
        .describe('The share of 5xx or no response, over ten seconds, that opens the breaker; 50% by default.'),
      min_requests: z
        .int()
        .min(0)
        .default(USUAL_BREAKER.samples)
        .describe('The fewest requests in ten seconds that can open the breaker; 20 by default.'),
      open_for: spanField.optional().describe('How long the breaker stays open; 30s by default.'),
      probe: z
        .boolean()
        .default(USUAL_BREAKER.probes)
        .describe('An open breaker lets one request a second through, and closes if it succeeds; true by default.'),
    }),
  ])
  .transform((breaker): Breaker | undefined => {
    if (typeof breaker === 'boolean') return breaker ? USUAL_BREAKER : undefined;
    return {
      threshold: breaker.threshold === undefined ? USUAL_BREAKER.threshold : breaker.threshold / 100,
      samples: breaker.min_requests,
      openMs: breaker.open_for ?? USUAL_BREAKER.openMs,
      probes: breaker.probe,
    };
  });
