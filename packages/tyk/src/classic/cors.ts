import type { CorsPolicy, FeatureConfigs } from '@conclave/gateway';
import { z } from 'zod';
import { flag, integer, list, section } from './go-json.ts';
import { headerValue } from './headers.ts';
import { unlessEmpty } from './tyk-api.ts';

const MAX_NAMES = 1000;
const SIMPLE_METHODS = ['GET', 'POST', 'HEAD'];
const USUAL_HEADERS = ['accept', 'content-type', 'origin', 'x-requested-with'];

export const lowerCaseNames = list(z.string().toLowerCase(), MAX_NAMES);
export const upperCaseNames = list(z.string().toUpperCase(), MAX_NAMES);
export const exposedHeadersField = list(headerValue, MAX_NAMES);

export const corsField = section({
  enable: flag,
  allowed_origins: lowerCaseNames,
  allowed_methods: upperCaseNames,
  allowed_headers: lowerCaseNames,
  exposed_headers: exposedHeadersField,
  allow_credentials: flag,
  max_age: integer,
  options_passthrough: flag,
});

/** Fills the empty lists with Tyk's defaults. */
export function corsOf(isEnabled: boolean, given: CorsPolicy, passesOptions: boolean): FeatureConfigs['cors'] {
  if (!isEnabled) return passesOptions ? { passesOptions } : undefined;
  const origins = unlessEmpty(given.origins) ?? ['*'];
  const methods = unlessEmpty(given.methods) ?? SIMPLE_METHODS;
  return {
    policy: { ...given, origins, methods, headers: unlessEmpty(given.headers) ?? USUAL_HEADERS },
    passesOptions,
  };
}

export function readCors(fields: z.output<typeof corsField>): FeatureConfigs['cors'] {
  const policy = {
    origins: fields.allowed_origins,
    methods: fields.allowed_methods,
    headers: fields.allowed_headers,
    exposedHeaders: fields.exposed_headers,
    credentials: fields.allow_credentials,
    maxAgeSeconds: fields.max_age,
  };
  return corsOf(fields.enable, policy, fields.options_passthrough);
}
