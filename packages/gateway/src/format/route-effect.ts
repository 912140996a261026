// How the fields of a route change who may call.
import { isJsonObject } from '@conclave/core';
import { type Api, isOpen, type RouteEffect } from '@conclave/definitions';
import { featuresOf } from '../features/index.ts';
import type { Layer } from './schema.ts';
import type { Variant } from './variant.ts';

/** Fields that say who may call. */
const ACCESS = [
  'auth',
  'forward_auth',
  'scopes',
  'environment',
  'ip_filter',
  'deny',
  'expiry',
  'plugins',
  'protocol',
  'llm',
];
/** Fields that a client gains by evading. */
export const CHECKS = [
  ...ACCESS,
  'rate_limit',
  'cost',
  'size_limit',
  'body_schema',
  'openapi',
  'validate',
  'request_body',
  'response_body',
];

function isSet(fields: Layer, name: string, api: Api): boolean {
  const value: unknown = Reflect.get(fields, name);
  if (name === 'auth') return !isOpen(api.auth) || api.tls.clientCertificates !== undefined;
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

export function effectOf(own: Layer, { api, fields }: Variant, outer: Variant): RouteEffect {
  if (featuresOf(api).deny && 'deny' in own) return 'denies';
  // A client gains by reaching a cheaper route, too.
  const mayBeCheaper = (own.cost && (outer.fields.cost || own.cost.most.requests === 0)) || own.refund?.length;
  if (mayBeCheaper) return 'replaces';
  const replaced = ACCESS.filter((name) => name in own && isSet(outer.fields, name, outer.api));
  if (replaced.length === 0) return CHECKS.some((name) => name in own && isSet(fields, name, api)) ? 'adds' : 'none';
  return ACCESS.some((name) => name in own && isSet(fields, name, api)) ? 'replaces' : 'opens';
}

const isOff = (value: unknown): boolean =>
  value === false || value === 'none' || (Array.isArray(value) && value.length === 0);

/** Whether a route, as it is written, takes a check away. */
export const mayOpen = (written: unknown): boolean =>
  isJsonObject(written) && ACCESS.some((name) => isOff(written[name]));
