// https://fetch.spec.whatwg.org/#http-cors-protocol

import type { Exchange, ResponseHead } from '@conclave/core';
import { valuesIn } from '../../http/text.ts';
import { BYPASS, defineFeature } from '../../pipeline/index.ts';
import { type CorsConfig, type CorsPolicy, corsSchema } from './config.ts';

type Fields = Record<string, string>;

const PREFLIGHT_VARY = 'Origin, Access-Control-Request-Method, Access-Control-Request-Headers';
const GRANTS = ['allow-origin', 'allow-credentials', 'expose-headers'].map((name) => `access-control-${name}`);

export function isPreflight(exchange: Exchange): boolean {
  return exchange.method === 'OPTIONS' && Boolean(exchange.header('access-control-request-method'));
}

function isOrigin(pattern: string, origin: string): boolean {
  const star = pattern.indexOf('*');
  if (star < 0) return pattern === origin;
  const [before, after] = [pattern.slice(0, star), pattern.slice(star + 1)];
  return origin.length >= pattern.length - 1 && origin.startsWith(before) && origin.endsWith(after);
}

function grantFor(
  { origins, methods, credentials }: CorsPolicy,
  exchange: Exchange,
  method: string,
): Fields | undefined {
  const origin = exchange.header('origin');
  if (!origin || !(method === 'OPTIONS' || methods.includes(method))) return undefined;
  const isNamed = origins.some((pattern) => pattern !== '*' && isOrigin(pattern, origin.toLowerCase()));
  if (isNamed && credentials)
    return { 'access-control-allow-origin': origin, 'access-control-allow-credentials': 'true' };
  // Browsers reject `*` with credentials, and to echo any origin instead would let every site act as the user.
  if (origins.includes('*')) return { 'access-control-allow-origin': '*' };
  return isNamed ? { 'access-control-allow-origin': origin } : undefined;
}

function preflightFields(cors: CorsPolicy, exchange: Exchange): Fields {
  const method = exchange.header('access-control-request-method') ?? '';
  const asked = valuesIn(exchange.rawHeaders(), 'access-control-request-headers').join(',');
  const names = asked.toLowerCase().match(/[^\s,]+/g) ?? [];
  const grant = grantFor(cors, exchange, method.toUpperCase());
  if (!grant || !(cors.headers.includes('*') || names.every((name) => cors.headers.includes(name)))) return {};
  return {
    ...grant,
    'access-control-allow-methods': method,
    ...(asked && { 'access-control-allow-headers': asked }),
    ...(cors.maxAgeSeconds !== 0 && { 'access-control-max-age': String(Math.max(0, cors.maxAgeSeconds)) }),
  };
}

function varyByOrigin(head: ResponseHead): void {
  const others = valuesIn(head.rawHeaders(), 'vary');
  if (!others.some((line) => /(^|,)\s*(origin|\*)\s*(,|$)/i.test(line)))
    head.setHeader('vary', [...others, 'Origin'].join(', '));
}

/** The gateway's headers replace the upstream's, also where they grant nothing. */
function markResponse(cors: CorsPolicy, exchange: Exchange): void {
  const grant = grantFor(cors, exchange, exchange.method);
  if (grant && cors.exposedHeaders.length > 0) grant['access-control-expose-headers'] = cors.exposedHeaders.join(', ');
  exchange.onResponse((head) => {
    for (const name of GRANTS) {
      const value = grant?.[name];
      if (value) head.setHeader(name, value);
      else if (!grant || name !== 'access-control-expose-headers') head.removeHeader(name);
    }
    varyByOrigin(head);
  });
}

/** The request meets no feature after this one. */
export function isSettledByCors(config: CorsConfig | undefined, exchange: Exchange): boolean {
  return config?.passesOptions ? exchange.method === 'OPTIONS' : config?.policy !== undefined && isPreflight(exchange);
}

/** Responds to preflights, and marks other responses, errors too, for the browser. */
export const cors = defineFeature({
  name: 'cors',
  schema: corsSchema,
  create: ({ policy, passesOptions }) => ({
    request({ exchange }) {
      if (passesOptions && exchange.method === 'OPTIONS') return BYPASS;
      if (!policy) return undefined;
      if (!isPreflight(exchange)) return void markResponse(policy, exchange);
      return {
        kind: 'respond',
        status: 204,
        headers: { vary: PREFLIGHT_VARY, ...preflightFields(policy, exchange) },
        body: '',
      };
    },
  }),
});
