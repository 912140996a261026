import { hash } from 'node:crypto';
import type { Api } from '@conclave/definitions';
import type { Grant } from '@conclave/keys';
import { externalCallersOf } from '../../credentials/external-callers.ts';
import { rawValuesIn } from '../../http/text.ts';
import type { RequestContext } from '../../pipeline/index.ts';
import { editsOf } from '../../variables/edit-record.ts';
import { variablesOf } from '../../variables/request-variables.ts';
import type { CacheConfig, CacheTerms } from './config.ts';
import { membersIn, namesIn } from './headers.ts';
import { isPublic } from './lifetime.ts';

/** An upstream may know its callers by a header that the gateway does not check, and many can share an address. */
const MAY_NAME_A_CALLER = /auth|cookie|token|key|secret|session|user(?!-agent)/i;

/** Frameworks act on these without naming them in `Vary`, so one client could choose what all others get. */
const ALWAYS_IN_KEY = ['x-forwarded-proto', 'x-http-method-override', 'x-original-url', 'x-rewrite-url'];

export interface CacheKeys {
  /** For this caller alone, or for all anonymous callers. */
  readonly own: string;
  /** For a public response to any caller that is not anonymous. */
  readonly shared: string | undefined;
}

const digestOf = (parts: unknown): string => hash('sha256', JSON.stringify(parts), 'base64url');

/** An upstream may be told the caller's rights, so a caller who has lost some must not get an earlier response. */
function rightsOf(grant: Grant | undefined): unknown[] | undefined {
  return grant && [grant.id, grant.policyIds, grant.keyOwner?.owner, grant.keyOwner?.scopes, grant.metadata];
}

/** A rule may put the request's id in a header or the URL, where it would give each request a key of its own. */
function aroundId(text: string, ctx: RequestContext): string[] {
  const requestId = variablesOf(ctx)?.get('request_id');
  return typeof requestId === 'string' ? text.split(requestId) : [text];
}

/** A header as the upstream gets it, and as it was before any rule removed or replaced it. */
function valuesOf(name: string, ctx: RequestContext): unknown[] {
  const forwarded = rawValuesIn(ctx.exchange.rawHeaders(), name).map((value) => aroundId(value, ctx));
  return [name, forwarded, rawValuesIn(editsOf(ctx)?.rawHeaders ?? [], name)];
}

/** Empty for an anonymous caller. Credentials may have been stripped by now, so the headers alone do not tell. */
function identityOf(ctx: RequestContext): unknown[] {
  const { exchange, caller } = ctx;
  const { grant, earlierGrant, jwt, credential } = caller;
  const known = [rightsOf(grant) ?? credential, rightsOf(earlierGrant), jwt, exchange.clientChain[0]?.fingerprint256];
  const all = namesIn(exchange.rawHeaders().concat(editsOf(ctx)?.rawHeaders ?? []));
  const names = [...all].filter((name) => MAY_NAME_A_CALLER.test(name)).sort();
  if (names.length === 0 && known.every((part) => part === undefined)) return [];
  return [known, names.map((name) => valuesOf(name, ctx))];
}

/** Two requests get one key only if they ask the same target for the same thing. */
export function cacheKeys(
  api: Api,
  { byHeaders, isPerCaller }: CacheConfig,
): (ctx: RequestContext, terms: CacheTerms, body: Uint8Array, stickyTarget: string | undefined) => CacheKeys {
  const { target, pool, stripListenPath } = api.upstream;
  const place = [api.id, api.versionName, api.routeName, api.upstreamId];
  const destination = digestOf([place, pool ?? target, stripListenPath]);
  // A header that was stripped as a credential would have one value for everybody.
  const neverShares = isPerCaller || byHeaders.some((name) => MAY_NAME_A_CALLER.test(name));
  const keyHeaders = [...ALWAYS_IN_KEY, ...byHeaders];
  return (ctx, { bodyPattern }, body, stickyTarget) => {
    const { exchange, paths, target: rewritten } = ctx;
    const method = exchange.method === 'HEAD' ? 'GET' : exchange.method;
    // The nodes of one cluster may listen on different ports.
    const hosts = [exchange.host, exchange.header('host'), exchange.header('x-forwarded-host')].map((host) =>
      host?.replace(/:\d+$/, ''),
    );
    const request = digestOf([
      [destination, stickyTarget, method, exchange.secure, hosts, paths.sent.whole, exchange.query],
      rewritten && [rewritten.origin, aroundId(rewritten.path, ctx), aroundId(rewritten.query, ctx)],
      keyHeaders.map((name) => valuesOf(name, ctx)),
      editsOf(ctx)?.variables,
      bodyPattern?.first(new TextDecoder().decode(body))?.slice(0, 1) ?? hash('sha256', body),
      // In the shared key too: the upstream may not know that the gateway restricts a response that it calls public.
      ...externalCallersOf(ctx),
    ]);
    const identity = identityOf(ctx);
    const address = isPerCaller && !ctx.caller.grant ? exchange.clientAddress : undefined;
    const own = digestOf([request, identity, address]);
    return { own, shared: neverShares || identity.length === 0 ? undefined : request };
  };
}

/** A response that varies by a credential stays its caller's, since the credential may have been stripped. */
export function mayBeShared(rawHeaders: readonly string[]): boolean {
  return isPublic(rawHeaders) && !membersIn(rawHeaders, 'vary').some((name) => MAY_NAME_A_CALLER.test(name));
}
