import { ConclaveError } from '@conclave/core';
import { type Grant, type Signer, type VerifiedSignature, verifyBody, verifySignature } from '@conclave/keys';
import type { Limiter } from '@conclave/limits';
import { rejectCaller } from '../../credentials/challenge.ts';
import {
  type ClockDeps,
  defineFeature,
  type HookResult,
  REAUTHENTICATE,
  type RequestContext,
  reject,
  Slot,
} from '../../pipeline/index.ts';

interface Deps extends ClockDeps {
  readonly limiter: Limiter;
  readonly signatures: { readonly windowMs: number; readonly maxBodyBytes: number };
}

/** RFC 9421 section 5.1. */
const WANTED = 'sig=("@method" "@target-uri");created';
/** A nonce is kept for as long as its signature is good, and this much longer for the nodes' view of the clock. */
const MARGIN_MS = 5000;

/** The id of the key whose signature has been verified, and whose nonce is spent. */
const signedBy = new Slot<string>();

function rejectSignature(ctx: RequestContext, error: unknown): HookResult {
  if (!(error instanceof ConclaveError)) throw error;
  if (error.code === 'request_unsigned') ctx.exchange.setResponseHeader('accept-signature', WANTED);
  return rejectCaller(ctx, error.code, error.detail);
}

/** Not together with the limits, whose rejection would leave the nonce unspent and the request open to a replay. */
function spendNonce(
  ctx: RequestContext,
  grant: Grant,
  key: string,
  { limiter, signatures }: Deps,
): Promise<HookResult> {
  const limits = [{ kind: 'quota', key, max: 1, periodMs: 2 * signatures.windowMs + MARGIN_MS } as const];
  return new Promise((resolve) =>
    limiter.admit(
      { preconditions: grant.preconditions, limits, offline: 'never' },
      {
        admitted: () => resolve(void signedBy.set(ctx, grant.id)),
        rejected: () => resolve(rejectCaller(ctx, 'request_replayed')),
        stale: () => resolve(REAUTHENTICATE),
        unavailable: () => resolve(reject('store_unavailable')),
      },
    ),
  );
}

async function verify(ctx: RequestContext, grant: Grant, signer: Signer, deps: Deps): Promise<HookResult> {
  const { exchange, caller, request } = ctx;
  const { windowMs, maxBodyBytes } = deps.signatures;
  let signature: VerifiedSignature;
  try {
    signature = verifySignature(exchange, signer, { now: deps.now(), windowMs });
  } catch (error) {
    // The key may have been given a new secret since it was cached.
    return caller.isFresh || request.authRetries > 0 ? rejectSignature(ctx, error) : REAUTHENTICATE;
  }
  const body = await exchange.readBody(maxBodyBytes);
  try {
    verifyBody(exchange, signature, body);
  } catch (error) {
    return rejectSignature(ctx, error);
  }
  // A slow body must not carry a request past the time for which its nonce is remembered.
  if (deps.now() > signature.goodUntil) return rejectCaller(ctx, 'request_signature_expired');
  return spendNonce(ctx, grant, signer.nonceName(signature.nonce), deps);
}

/** Verifies the signature (RFC 9421) of a request whose key demands one. */
export const messageSignature = defineFeature({
  name: 'message_signature',
  create: (_, api, deps: Deps) =>
    (api.auth.token ?? api.auth.requirements.find(({ token }) => token)) && {
      authenticate(ctx) {
        const { grant, isExempt } = ctx.caller;
        const signer = grant?.keyOwner?.signer;
        if (!grant || !signer || isExempt || signedBy.get(ctx) === grant.id) return undefined;
        return verify(ctx, grant, signer, deps);
      },
    },
});
