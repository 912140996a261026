import { parsedBy } from '@conclave/core';
import { z } from 'zod';
import { type ClockDeps, defineFeature, headerNameField, reject } from '../../pipeline/index.ts';

const errors = {
  version_expired: { status: 410, message: 'This version has expired' },
  api_expired: { status: 410, message: 'The API has expired' },
};

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

interface Config {
  /** Unix milliseconds. */
  readonly at: number;
  /** What has expired by then; without it, the date is only announced. */
  readonly ends?: 'api' | 'version' | undefined;
  /** The response header that announces the date, and the name that it gives the time zone. */
  readonly header: string;
  readonly zone: 'GMT' | 'UTC';
}

/** A time without a zone is in UTC. */
function parseMoment(text: string): number {
  const [, day, time = '00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d(?::[\d.]+)?) ?(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? [];
  const at = Date.parse(`${day}T${time}${zone}`);
  if (!day || Number.isNaN(at) || !new Date(day).toISOString().startsWith(day))
    throw new Error('expected a date such as 2030-01-31, or a time such as 2030-01-31T18:00Z');
  return at;
}

const momentField = z.string().max(64).meta({ unit: 'date' }).transform(parsedBy(parseMoment));
const longForm = z.strictObject({
  at: momentField.describe('In UTC, unless it has a zone'),
  announce_only: z.boolean().optional().describe('Requests still pass after it'),
  header: headerNameField.optional().describe('In place of `Sunset`'),
});

/** Announces the end of an API or a version (RFC 8594), and rejects requests after it. */
export const expiry = defineFeature({
  name: 'expiry',
  schema: z
    .union([momentField, longForm])
    .describe('Announced in `Sunset`; from then on requests get 410')
    .transform((written): Config => {
      const { at, announce_only, header = 'sunset' } = typeof written === 'number' ? { at: written } : written;
      return { at, ends: announce_only ? undefined : 'api', header, zone: 'GMT' };
    }),
  errors,
  create({ at, ends, header, zone }, _api, { now }: ClockDeps) {
    const announced = new Date(at).toUTCString().replace('GMT', zone);
    return {
      request({ exchange }) {
        if (ends && now() >= at) return reject(ends === 'api' ? 'api_expired' : 'version_expired');
        exchange.setResponseHeader(header, announced);
        return undefined;
      },
    };
  },
});
