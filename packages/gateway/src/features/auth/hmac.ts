// HTTP signatures after draft-cavage-http-signatures-05.

import { createHmac } from 'node:crypto';
import { unescape as percentDecode } from 'node:querystring';
import { isSameSecret } from '@conclave/core';
import type { HmacAuth } from '@conclave/definitions';
import { readCredential } from '../../credentials/source.ts';
import { textOf } from '../../http/text.ts';
import type { ClockDeps, RequestContext } from '../../pipeline/index.ts';
import type { Denial, Keys, Method } from './method.ts';

const MISSING: Denial = { code: 'signature_missing' };
const WRONG: Denial = { code: 'signature_wrong' };
const STALE: Denial = { code: 'signature_stale' };

const DIGESTS = new Map(['sha1', 'sha256', 'sha384', 'sha512'].map((digest) => [`hmac-${digest}`, digest]));
const PARAMETER = /\s*(keyid|algorithm|headers|signature)\s*=\s*"([^"]*)"\s*(?:,|$)/giy;
const HTTP_DATE = /^\w{3}, \d\d? \w{3} \d{4} \d\d:\d\d:\d\d (?:[A-Z]{3,4}|[+-]\d\d(?:\d\d)?)$/;

function parametersOf(value: string): Record<string, string | undefined> {
  const list = value.replace(/^signature(?!\s*=)/i, '');
  const matches = [...list.matchAll(PARAMETER)];
  if (matches.map(([whole]) => whole).join('') !== list) return {};
  return Object.fromEntries(matches.map(([, name = '', text]) => [name.toLowerCase(), text]));
}

/** A browser cannot set `Date`. */
function dateHeaderOf({ exchange }: RequestContext): string {
  return exchange.header('x-aux-date') ? 'x-aux-date' : 'date';
}

function signedText(ctx: RequestContext, names: readonly string[]): string {
  const { exchange, paths } = ctx;
  const lineOf = (name: string): string => {
    if (name === '(request-target)')
      return `${name}: ${ctx.method.toLowerCase()} ${percentDecode(ctx.redirect ? paths.sent.whole : exchange.path)}`;
    const header = name === 'date' ? dateHeaderOf(ctx) : name;
    return `${header}: ${textOf(exchange.header(header) ?? '').trim()}`;
  };
  return names.map(lineOf).join('\n');
}

export function hmacMethod(hmac: HmacAuth, keys: Keys, { now }: ClockDeps): Method {
  return (ctx, fresh) => {
    const {
      keyid,
      algorithm = 'hmac-sha1',
      headers,
      signature,
    } = parametersOf(readCredential(ctx.exchange, hmac) ?? '');
    if (!keyid || !signature) return MISSING;
    ctx.caller.credential = keyid;
    const digest = DIGESTS.get(algorithm);
    if (!digest || (hmac.algorithms.length > 0 && !hmac.algorithms.includes(algorithm))) return WRONG;
    const date = ctx.exchange.header(dateHeaderOf(ctx)) ?? '';
    const sentAt = HTTP_DATE.test(date) ? Date.parse(date.replace(/ [+-]\d\d$/, '$&00')) : Number.NaN;
    if (!(Math.abs(now() - sentAt) <= hmac.skewMs)) return STALE;
    const text = signedText(ctx, (headers?.trim() || 'date').toLowerCase().split(/ +/));
    return keys.prove(ctx, keyid, fresh, WRONG, (key) => {
      const secret = key.hmacSecret;
      const expected = secret && createHmac(digest, secret).update(text).digest('base64');
      return expected && isSameSecret(expected, percentDecode(signature)) ? key : WRONG;
    });
  };
}
