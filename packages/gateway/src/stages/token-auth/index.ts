import type { ErrorStyle } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import type { Keyring, Lookup } from '@conclave/keys';
import type { Call, Stage } from '../../call.ts';
import { refuseCaller } from '../../credentials/challenge.ts';
import { readCredential } from '../../credentials/source.ts';

export interface TokenAuthNeeds {
  readonly keyring: Keyring;
  readonly errorStyle: ErrorStyle;
}

const BEARER = /^bearer +/i;

/** Finds the grant that a token stands for. */
export function tokenAuth({ auth, orgId }: Api, { keyring, errorStyle }: TokenAuthNeeds): Stage | undefined {
  const source = auth.token;
  if (!source) return undefined;

  function loaded(call: Call, lookup: Lookup): void {
    if (lookup === 'unavailable') call.refuse('store_unavailable');
    else if (lookup === 'absent') refuseCaller(call, 'key_unknown', errorStyle);
    else {
      call.grant = lookup;
      call.grantIsFresh = true;
      call.proceed();
    }
  }

  function load(call: Call, token: string): false {
    keyring.load(token, orgId, (lookup) => loaded(call, lookup));
    return false;
  }

  return (call) => {
    if (call.exempt) return true;
    if (call.grant && call.loop?.to === 'self') {
      call.beginAuthentication();
      call.grantIsFresh = true;
      return true;
    }
    const token = readCredential(call.exchange, source)?.replace(BEARER, '');
    if (!token) return refuseCaller(call, 'key_missing', errorStyle);
    call.beginAuthentication();
    call.grant = call.doubts === 0 ? keyring.cached(token, orgId) : undefined;
    return call.grant !== undefined || load(call, token);
  };
}
