// RFC 7617.

import type { Api, BasicAuth } from '@conclave/definitions';
import type { Grant, PasswordChecker } from '@conclave/keys';
import { readCredential } from '../../credentials/source.ts';
import { headerValueOf } from '../../http/text.ts';
import type { Inspector, InspectorDeps } from '../../inspection/inspector.ts';
import { searchBody } from '../../inspection/search.ts';
import type { RequestContext } from '../../pipeline/index.ts';
import type { Denial, Keys, Method, Verdict } from './method.ts';

export interface BasicDeps extends InspectorDeps {
  readonly passwords: PasswordChecker;
}

interface Login {
  readonly user: string;
  readonly password: string;
}

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

function loginInHeader(value: string): Login | Denial {
  const [, encoded, ...more] = value.split(' ');
  if (encoded === undefined || more.length > 0) return { code: 'basic_malformed' };
  if (!BASE64.test(encoded)) return { code: 'basic_not_base64' };
  const [user = '', password] = Buffer.from(encoded, 'base64').toString().split(/:(.*)/s);
  return password === undefined ? { code: 'basic_without_colon' } : { user, password };
}

async function loginInBody(
  ctx: RequestContext,
  patterns: NonNullable<BasicAuth['inBody']>,
  inspector: Inspector,
): Promise<Login | Denial> {
  const searches = [patterns.user, patterns.password].map((pattern) => ({ pattern, max: 1 }));
  const [user, password] = (await searchBody(ctx, searches, inspector)).map(([first]) => first?.[1]);
  if (user === undefined) return { code: 'body_without_user' };
  return password === undefined ? { code: 'body_without_password' } : { user, password };
}

export function basicMethod(
  basic: BasicAuth,
  { name, orgId }: Api,
  keys: Keys,
  { passwords, inspector }: BasicDeps,
): Method {
  const challenge = headerValueOf(`Basic realm="${name.replace(/["\\]/g, '\\$&')}"`);
  const missing: Denial = { code: 'key_missing', challenge };
  const wrong: Denial = { code: 'password_wrong', challenge };
  const absent: Denial = { ...wrong };

  return async (ctx, fresh) => {
    const value = readCredential(ctx.exchange, basic);
    let login = value ? loginInHeader(value) : missing;
    if ('code' in login && basic.inBody) login = await loginInBody(ctx, basic.inBody, inspector);
    if ('code' in login) return login;
    const { user, password } = login;
    ctx.caller.credential = user;
    const verify = async (key: Grant): Promise<Verdict> => {
      const stored = key.proofs?.password;
      return stored && (await passwords.matches(password, stored, basic.cacheMs)) ? key : wrong;
    };
    // Users that were made before there was a `hash_key_function` have a legacy token.
    const names = orgId && !user.startsWith(orgId) ? [user, orgId + user] : [user];
    if (!keys.cached(user) && keys.cached(orgId + user)) names.reverse();
    for (const each of names) {
      const verdict = await keys.prove(ctx, each, fresh, absent, verify);
      if (verdict !== absent) return verdict;
    }
    return wrong;
  };
}
