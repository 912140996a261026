import { ConclaveError } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import { type Grant, type Signer, type VerifiedSignature, verifyBody, verifySignature } from '@conclave/keys';
import type { Limiter } from '@conclave/limits';
import type { Call, Stage } from '../../call.ts';
import { refuseCaller } from '../../credentials/challenge.ts';
import type { ErrorStyle } from '../../error-style.ts';

export interface MessageSignatureNeeds {
  readonly limiter: Limiter;
  readonly errorStyle: ErrorStyle;
  readonly now: () => number;
  readonly signatures: { readonly windowMs: number; readonly maxBodyBytes: number };
}

/** RFC 9421 section 5.1. */
const WANTED = 'sig=("@method" "@target-uri");created';
/** A nonce is kept for as long as its signature is good, and this much longer for the nodes' view of the clock. */
const MARGIN_MS = 5000;

/** Holds a key that demands signed requests to that. */
export function messageSignature(api: Api, needs: MessageSignatureNeeds): Stage | undefined {
  if (!api.auth.token) return undefined;
  const { limiter, errorStyle, now } = needs;
  const { windowMs, maxBodyBytes } = needs.signatures;

  function refuse(call: Call, error: unknown): false {
    if (!(error instanceof ConclaveError)) throw error;
    if (error.code === 'request_unsigned') call.exchange.setResponseHeader('accept-signature', WANTED);
    return refuseCaller(call, error.code, errorStyle, error.detail);
  }

  /** Apart from the limits, whose refusal would leave the nonce unspent and the request fit for a replay. */
  function spend(call: Call, grant: Grant, nonceName: string): false {
    const limits = [{ kind: 'quota', key: nonceName, max: 1, periodMs: 2 * windowMs + MARGIN_MS } as const];
    limiter.admit(
      { preconditions: grant.guards, limits, offline: 'never' },
      {
        admitted() {
          call.signedBy = grant.id;
          call.proceed();
        },
        rejected: () => refuseCaller(call, 'request_replayed', errorStyle),
        stale: () => call.doubtGrant(),
        unavailable: () => call.refuse('store_unavailable'),
      },
    );
    return false;
  }

  function check(call: Call, grant: Grant, signer: Signer): false {
    const { exchange } = call;
    let signature: VerifiedSignature;
    try {
      signature = verifySignature(exchange, signer, { now: now(), windowMs });
    } catch (error) {
      if (call.grantIsFresh || call.doubts > 0) return refuse(call, error);
      // The key may have been given a new secret since it was remembered.
      call.doubtGrant();
      return false;
    }
    return call.wait(exchange.readBody(maxBodyBytes), (body) => {
      try {
        verifyBody(exchange, signature, body);
      } catch (error) {
        return refuse(call, error);
      }
      // A slow body must not carry a request past the time for which its nonce is remembered.
      if (now() > signature.goodUntil) return refuseCaller(call, 'request_signature_expired', errorStyle);
      return spend(call, grant, signer.nonceName(signature.nonce));
    });
  }

  return (call) => {
    const { grant } = call;
    const signer = grant?.holder?.signer;
    return !grant || !signer || call.exempt || call.signedBy === grant.id || check(call, grant, signer);
  };
}
