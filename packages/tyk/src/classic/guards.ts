import { parseAddressRange } from '@conclave/core';
import type { Cors, Guards } from '@conclave/definitions';
import { z } from 'zod';
import { type Fields, flag, integer, list, parsedBy, section } from './go-json.ts';
import { headerValue } from './headers.ts';

const MAX_ADDRESSES = 100_000;
const MAX_NAMES = 1000;
const SIMPLE_METHODS = ['GET', 'POST', 'HEAD'];
const USUAL_HEADERS = ['accept', 'content-type', 'origin', 'x-requested-with'];

const ranges = list(z.string().transform(parsedBy(parseAddressRange)), MAX_ADDRESSES);

const corsFields = {
  enable: flag,
  allowed_origins: list(z.string().toLowerCase(), MAX_NAMES),
  allowed_methods: list(z.string().toUpperCase(), MAX_NAMES),
  allowed_headers: list(z.string().toLowerCase(), MAX_NAMES),
  exposed_headers: list(headerValue, MAX_NAMES),
  allow_credentials: flag,
  max_age: integer,
  options_passthrough: flag,
};

export const guardFields = {
  allowed_ips: ranges,
  blacklisted_ips: ranges,
  enable_ip_whitelisting: flag,
  enable_ip_blacklisting: flag,
  ip_access_control_disabled: flag,
  CORS: section(corsFields),
};

function readCors(fields: Fields<typeof corsFields>): Cors {
  const or = (given: string[], usual: string[]): string[] => (given.length > 0 ? given : usual);
  return {
    origins: or(fields.allowed_origins, ['*']),
    methods: or(fields.allowed_methods, SIMPLE_METHODS),
    headers: or(fields.allowed_headers, USUAL_HEADERS),
    exposedHeaders: fields.exposed_headers,
    credentials: fields.allow_credentials,
    maxAgeSeconds: fields.max_age,
  };
}

export function readGuards(fields: Fields<typeof guardFields>): Guards {
  // As in Tyk, a list with entries counts even where its own switch is off.
  const isOn = !fields.ip_access_control_disabled;
  const allowed = isOn || fields.enable_ip_whitelisting ? fields.allowed_ips : [];
  const blocked = isOn || fields.enable_ip_blacklisting ? fields.blacklisted_ips : [];
  return {
    addresses: allowed.length + blocked.length > 0 ? { allowed, blocked } : undefined,
    cors: fields.CORS.enable ? readCors(fields.CORS) : undefined,
    passesOptions: fields.CORS.options_passthrough,
  };
}
