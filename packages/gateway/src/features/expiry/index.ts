import { z } from 'zod';
import { type ClockDeps, defineFeature, reject } from '../../pipeline/index.ts';

const errors = {
  version_expired: { status: 410, message: 'This version has expired' },
  api_expired: { status: 410, message: 'The API has expired' },
};

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

/** Announces the end of an API or a version, and rejects requests after it. */
export const expiry = defineFeature({
  name: 'expiry',
  schema: z.strictObject({
    at: z.number().describe('Unix milliseconds'),
    ends: z
      .enum(['api', 'version'])
      .optional()
      .describe('What has expired by then; without it, the date is only announced'),
    header: z.string().describe('The response header that announces the date'),
  }),
  errors,
  create({ at, ends, header }, _api, { now }: ClockDeps) {
    const announced = new Date(at).toUTCString().replace('GMT', 'UTC');
    return {
      request({ exchange }) {
        if (ends && now() >= at) return reject(ends === 'api' ? 'api_expired' : 'version_expired');
        exchange.setResponseHeader(header, announced);
        return undefined;
      },
    };
  },
});
