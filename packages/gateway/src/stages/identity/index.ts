import { COOKIE_PREFIX, type Exchange, isOurCookie } from '@conclave/core';
import { type Api, isOpen } from '@conclave/definitions';
import type { KeyOwner, UsageMeter } from '@conclave/keys';
import type { Stage } from '../../call.ts';

export interface IdentityNeeds {
  readonly meter: Pick<UsageMeter, 'count'>;
}

/** With underscores too, which CGI and its heirs take for hyphens. */
const OURS = /^x[-_]conclave[-_]/i;
const SHORTEST = 'x-conclave-'.length;
const COOKIE = 'cookie';
const LOWER_C = 0x63;
const LOWER_X = 0x78;
const LOWER_CASE = 0x20;

const isOurs = (name: string): boolean =>
  name.length > SHORTEST && (name.charCodeAt(0) | LOWER_CASE) === LOWER_X && OURS.test(name);

const isCookie = (name: string): boolean =>
  name.length === COOKIE.length && (name.charCodeAt(0) | LOWER_CASE) === LOWER_C && name.toLowerCase() === COOKIE;

function dropOurCookies(exchange: Exchange): void {
  const others = (exchange.header(COOKIE) ?? '').split(';').filter((pair) => !isOurCookie(pair));
  if (others.length > 0) exchange.setHeader(COOKIE, others.join(';').trim());
  else exchange.removeHeader(COOKIE);
}

/** On every API, since one that needs no key may share its upstream with one that does. */
export function dropForgedIdentity(): Stage {
  return ({ exchange, loop }) => {
    if (loop) return true;
    const lines = exchange.rawHeaders();
    let forged: string[] | undefined;
    let mayHaveSession = false;
    for (let at = 0; at < lines.length; at += 2) {
      const name = lines[at] as string;
      if (isOurs(name)) forged = [...(forged ?? []), name.toLowerCase()];
      else if (isCookie(name)) mayHaveSession ||= (lines[at + 1] as string).includes(COOKIE_PREFIX);
    }
    if (mayHaveSession) dropOurCookies(exchange);
    if (forged) for (const name of forged) exchange.removeHeader(name);
    return true;
  };
}

function introduce(exchange: Exchange, id: string, { tenant, owner, subject, scopes }: KeyOwner): void {
  if (subject === undefined) {
    exchange.addHeader('x-conclave-key-id', id);
    exchange.addHeader('x-conclave-tenant', tenant);
  } else {
    exchange.addHeader('x-conclave-subject', encodeURIComponent(subject));
    if (tenant) exchange.addHeader('x-conclave-tenant', encodeURI(tenant));
  }
  if (owner !== undefined) exchange.addHeader('x-conclave-owner', owner);
  if (scopes.length > 0) exchange.addHeader('x-conclave-scopes', scopes.join(' '));
}

/** Tells the upstream who is calling, and counts the use of the key. A request that loops keeps its first caller. */
export function identity(api: Api, { meter }: IdentityNeeds): Stage | undefined {
  if (isOpen(api.auth)) return undefined;
  return (call) => {
    const { grant, exchange } = call;
    if (!grant?.holder || call.isIntroduced) return true;
    call.isIntroduced = true;
    introduce(exchange, grant.id, grant.holder);
    const { subject, tenant, generation } = grant.holder;
    if (subject === undefined) meter.count(grant.id, tenant, exchange.clientAddress, generation);
    return true;
  };
}
