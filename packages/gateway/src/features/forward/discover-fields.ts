// `discover` of an upstream, as users write it.
import { isIP } from 'node:net';
import { type Discovery, type Target, waitField } from '@conclave/definitions';
import { z } from 'zod';

const LEAST_TTL_MS = 100;
const USUAL_MIN_TTL_MS = 1000;
const USUAL_MAX_TTL_MS = 30_000;
const MAX_NAME_LENGTH = 253;
const NAME = /^(?:[\w-]{1,63}\.)*[\w-]{1,63}\.?$/;
/** As in `_https._tcp.`, which name a service and are no part of a host's name. */
const SERVICE_LABELS = /^(\w+:\/\/)(?:_[\w-]+\.)+/;

const typeField = z.enum(['addresses', 'srv']);
const ttlField = waitField.refine((ms) => ms >= LEAST_TTL_MS, `must be at least ${LEAST_TTL_MS}ms`);

const longForm = z.strictObject({
  type: typeField.describe(
    'addresses takes each A and AAAA record, and srv each SRV record with its port, priority and weight.',
  ),
  name: z
    .string()
    .max(MAX_NAME_LENGTH)
    .regex(NAME, 'expected a DNS name')
    .optional()
    .describe("The whole name to look up; by default the URL's host."),
  min_ttl: ttlField.optional().describe('The shortest time between lookups, also after a failure; 1s by default.'),
  max_ttl: ttlField.optional().describe('The longest time between lookups; 30s by default.'),
});

export type WrittenDiscovery = z.output<typeof longForm>;

export const discoverField = z.union([
  z.literal(false).transform(() => undefined),
  typeField.transform((type): WrittenDiscovery => ({ type })),
  longForm,
]);

const hostOf = ({ origin }: Target): string => origin.replace(/^\w+:\/\/\[?|\]?(?::\d+)?$/g, '');

export function discoveryProblem(
  { type, name, min_ttl = 0, max_ttl = Infinity }: WrittenDiscovery,
  url: Target | undefined,
): string | undefined {
  if (!url) return 'goes only with url';
  const host = hostOf(url);
  if (isIP(host)) return 'needs a URL with a host name, which the targets get as Host';
  if (!name && (host.length > MAX_NAME_LENGTH || !NAME.test(host)))
    return "cannot look up the URL's host, which is not a DNS name";
  if (type === 'addresses' && !name && SERVICE_LABELS.test(url.origin)) return 'must be srv for the name of a service';
  return min_ttl > max_ttl ? 'has a min_ttl above its max_ttl' : undefined;
}

export function discoveryOf({ type, name, min_ttl, max_ttl }: WrittenDiscovery, url: Target): Discovery {
  return {
    type,
    name: (name ?? hostOf(url)).toLowerCase().replace(/\.$/, ''),
    minTtlMs: min_ttl ?? Math.min(USUAL_MIN_TTL_MS, max_ttl ?? Infinity),
    maxTtlMs: max_ttl ?? Math.max(USUAL_MAX_TTL_MS, min_ttl ?? 0),
  };
}

/** A certificate is checked against the name that was written, never one that DNS gave, which anyone on the path could forge. */
export const withoutService = (url: Target): Target => ({ ...url, origin: url.origin.replace(SERVICE_LABELS, '$1') });
