import { hash } from 'node:crypto';
import type { Api } from '@conclave/definitions';
import type { Grant } from '@conclave/keys';
import type { RequestContext } from '../../pipeline/index.ts';
import type { CacheConfig, CacheTerms } from './config.ts';
import { rawValuesIn } from './headers.ts';

/** An upstream may know its callers by a header that the gateway does not check, and many can share an address. */
const MAY_NAME_A_CALLER = /auth|cookie|token|key|secret|session|user(?!-agent)/i;

/** An upstream may be told the caller's rights, so a caller who has lost some must not get an earlier response. */
function rightsOf(grant: Grant | undefined): unknown[] | undefined {
  return grant && [grant.id, grant.policyIds, grant.keyOwner?.owner, grant.keyOwner?.scopes, grant.metadata];
}

/** Two requests get one key only if they come from the same caller and ask the same target for the same thing. */
export function cacheKeys(
  api: Api,
  { byHeaders }: CacheConfig,
): (ctx: RequestContext, terms: CacheTerms, body: Uint8Array) => string {
  const { target, pool, stripListenPath } = api.upstream;
  const destination = hash('sha256', JSON.stringify([api.id, api.versionName, pool ?? target, stripListenPath]));
  return ({ exchange, caller: { grant, earlierGrant, jwt }, paths, target: rewritten }, { bodyPattern }, body) => {
    const rawHeaders = exchange.rawHeaders();
    const credentials = rawHeaders
      .filter((text, at) => at % 2 === 0 && MAY_NAME_A_CALLER.test(text))
      .map((name) => name.toLowerCase());
    const headers = [...new Set(['accept-encoding', ...byHeaders, ...credentials.sort()])];
    const caller = [rightsOf(grant) ?? exchange.clientAddress, rightsOf(earlierGrant), jwt];
    const method = exchange.method === 'HEAD' ? 'GET' : exchange.method;
    // The nodes of one cluster may listen on different ports.
    const hosts = [exchange.host, exchange.header('host')].map((host) => host?.replace(/:\d+$/, ''));
    const parts = [
      [destination, caller, exchange.clientChain[0]?.fingerprint256],
      [method, exchange.secure, hosts, paths.sent.whole, exchange.query, rewritten],
      headers.map((name) => [name, rawValuesIn(rawHeaders, name)]),
      bodyPattern?.first(new TextDecoder().decode(body))?.slice(0, 1) ?? hash('sha256', body),
    ];
    return hash('sha256', JSON.stringify(parts), 'base64url');
  };
}
