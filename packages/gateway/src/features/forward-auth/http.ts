// The convention of Traefik and Caddy: a GET that describes the request in headers, and a status that decides.
import { isJsonObject, objectAt } from '@conclave/core';
import { pairsOf } from '@conclave/proxy';
import { rawValuesIn } from '../../http/text.ts';
import { reject } from '../../pipeline/index.ts';
import { uriOf } from './check.ts';
import type { ForwardAuthConfig } from './config.ts';
import { byName, canonicalName } from './headers.ts';
import { failedWith, jsonOf, type Protocol } from './protocol.ts';

/** These are about the service's own host, or the gateway writes them. */
const NOT_PASSED_ON = /^(alt-svc|date|server|trailer|x-request-id)$/i;
const MAX_RESULT_BYTES = 16 * 1024;

/** OPA behind a path that does not show it. No other service means to admit a request with this body. */
function isFalseResult(body: Uint8Array): boolean {
  const json = body.length > 0 && body.length <= MAX_RESULT_BYTES ? jsonOf(body) : undefined;
  return isJsonObject(json) && (json.result === false || objectAt(json, 'result').allow === false);
}

function cookiesIn(rawHeaders: readonly string[], { copyCookies }: ForwardAuthConfig): string[] {
  if (copyCookies === false) return [];
  const all = rawValuesIn(rawHeaders, 'set-cookie');
  return copyCookies === true ? all : all.filter((line) => copyCookies.includes(line.replace(/\s*=.*/s, '')));
}

export const http: Protocol = {
  request: (check, { headers, replacedHeaders }) => ({
    headers: byName([
      ...check.headers.filter(([name]) => !replacedHeaders.has(canonicalName(name))),
      ...headers,
      ['x-forwarded-method', check.method],
      ['x-forwarded-proto', check.scheme],
      ['x-forwarded-host', check.host],
      ['x-forwarded-uri', uriOf(check)],
      ['x-forwarded-for', check.clientAddress],
    ]),
  }),

  decide({ status, headers, body }, config) {
    // A 304 would tell the client that its copy of the upstream's response is good.
    if (status >= 500 || status === 304) return failedWith(status);
    const rawHeaders = headers.rawHeaders();
    if (status >= 300) {
      const passed = byName(pairsOf(rawHeaders).filter(([name]) => !NOT_PASSED_ON.test(name)));
      return { kind: 'denied', result: { kind: 'respond', status, headers: passed, body } };
    }
    if (isFalseResult(body)) return { kind: 'denied', result: reject('forward_auth_denied') };
    return {
      kind: 'allowed',
      headers: config.copyHeaders.flatMap((name) =>
        rawValuesIn(rawHeaders, name).map((value) => [name, value] as const),
      ),
      cookies: cookiesIn(rawHeaders, config),
    };
  },
};
