// https://fetch.spec.whatwg.org/#http-cors-protocol
import type { Exchange, ResponseHead } from '@conclave/core';
import type { Api, Cors, Guards } from '@conclave/definitions';
import type { Stage } from '../../call.ts';
import { valuesIn } from '../../text.ts';

type Fields = Record<string, string>;

const PREFLIGHT_VARY = 'Origin, Access-Control-Request-Method, Access-Control-Request-Headers';
const GRANTS = ['allow-origin', 'allow-credentials', 'expose-headers'].map((name) => `access-control-${name}`);

function isPreflight(exchange: Exchange): boolean {
  return exchange.method === 'OPTIONS' && Boolean(exchange.header('access-control-request-method'));
}

/** This stage ends such a request's way through the others. */
export function isSettledByCors({ cors, passesOptions }: Guards, exchange: Exchange): boolean {
  return passesOptions ? exchange.method === 'OPTIONS' : cors !== undefined && isPreflight(exchange);
}

function isOrigin(pattern: string, origin: string): boolean {
  const star = pattern.indexOf('*');
  if (star < 0) return pattern === origin;
  const [before, after] = [pattern.slice(0, star), pattern.slice(star + 1)];
  return origin.length >= pattern.length - 1 && origin.startsWith(before) && origin.endsWith(after);
}

function grantFor({ origins, methods, credentials }: Cors, exchange: Exchange, method: string): Fields | undefined {
  const origin = exchange.header('origin');
  if (!origin || !(method === 'OPTIONS' || methods.includes(method))) return undefined;
  const isNamed = origins.some((pattern) => pattern !== '*' && isOrigin(pattern, origin.toLowerCase()));
  if (isNamed && credentials)
    return { 'access-control-allow-origin': origin, 'access-control-allow-credentials': 'true' };
  // Browsers reject `*` with credentials, and to echo any origin instead would let every site act as the user.
  if (origins.includes('*')) return { 'access-control-allow-origin': '*' };
  return isNamed ? { 'access-control-allow-origin': origin } : undefined;
}

function preflightFields(cors: Cors, exchange: Exchange): Fields {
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

/** The gateway's word replaces the upstream's, also where it grants nothing. */
function markAnswer(cors: Cors, exchange: Exchange): void {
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

export function cors({ guards: { cors, passesOptions } }: Api): Stage | undefined {
  if (!cors && !passesOptions) return undefined;
  return (call) => {
    const { exchange } = call;
    if (passesOptions && exchange.method === 'OPTIONS') return call.skipToLastStage();
    if (!cors) return true;
    if (!isPreflight(exchange)) {
      markAnswer(cors, exchange);
      return true;
    }
    exchange.respond(204, { vary: PREFLIGHT_VARY, ...preflightFields(cors, exchange) }, '');
    return false;
  };
}
