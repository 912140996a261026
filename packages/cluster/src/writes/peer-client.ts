// Both ends of the one HTTP hop from a follower to the master.
import {
  atOnce,
  ConclaveError,
  type HttpAgent,
  httpAgent,
  inSlices,
  isErrorCode,
  messageOf,
  sendRequest,
} from '@conclave/core';
import type { Member } from '../membership/member-list.ts';
import { seal, unseal } from './envelope.ts';
import type { WriteOutcome, WriteRequest } from './request.ts';

export const FORWARD_PATH = '/tyk/cluster/forward';
/** Room for a whole folder of definitions. */
export const MAX_ENVELOPE_BYTES = 128 * 1024 * 1024;
/** Holds a small sealed token, so that the master can authenticate a peer before reading a large body. */
export const PEER_TOKEN_HEADER = 'x-conclave-pass';

// Authenticated with each envelope, so nodes of every version must agree on these texts.
const TOKEN_PURPOSE = 'pass';
const responsePurpose = ({ id }: WriteRequest): string => `answer ${id}`;

type PeerResponse = { readonly outcome: WriteOutcome } | { readonly code: string; readonly detail?: string };

function expiryOf(token: string, key: Buffer): number | undefined {
  try {
    return Number(atOnce(unseal(key, TOKEN_PURPOSE, Buffer.from(token, 'base64'))));
  } catch {
    return undefined;
  }
}

export class PeerClient {
  /** The first seals this node's requests. A response is sealed under the key of its request. */
  readonly #keys: readonly Buffer[];
  readonly #now: () => number;
  // Skips TLS verification: the envelope authenticates both ends, and certificates seldom name advertised addresses.
  #agent: HttpAgent | undefined;

  constructor(keys: readonly Buffer[], now: () => number) {
    this.#keys = keys;
    this.#now = now;
  }

  /** Throws the master's own error, or `master_unavailable` if no authentic response came. */
  async forward(master: Member, request: WriteRequest, signal: AbortSignal): Promise<WriteOutcome> {
    const response = await this.#exchange(master, request, signal).catch((error: unknown) => {
      throw new ConclaveError('master_unavailable', `${master.id} (${master.url}): ${messageOf(error)}`);
    });
    if ('outcome' in response) return response.outcome;
    throw isErrorCode(response.code)
      ? new ConclaveError(response.code, response.detail)
      : new ConclaveError('invalid_request', response.detail ?? response.code);
  }

  /** Returns the key under which a peer sealed the token. Throws `bad_envelope` if none did, or it has expired. */
  verifyToken(token: string): Buffer {
    for (const key of this.#keys) {
      const expiresAt = expiryOf(token, key);
      if (expiresAt === undefined) continue;
      if (this.#now() > expiresAt) throw new ConclaveError('bad_envelope', 'its token has expired');
      return key;
    }
    throw new ConclaveError('bad_envelope');
  }

  /** Opens a forwarded request, and seals the result or error of `write`. */
  async serve(
    key: Buffer,
    sealed: Uint8Array,
    write: (request: WriteRequest) => Promise<WriteOutcome>,
  ): Promise<Buffer> {
    const request = (await inSlices(unseal(key, 'request', sealed))) as WriteRequest;
    const response = await write(request).then(
      (outcome): PeerResponse => ({ outcome }),
      (error: unknown): PeerResponse => {
        if (error instanceof ConclaveError) return { code: error.code, detail: error.detail };
        throw error;
      },
    );
    return inSlices(seal(key, responsePurpose(request), response));
  }

  close(): Promise<void> {
    return this.#agent?.destroy() ?? Promise.resolve();
  }

  async #exchange(master: Member, request: WriteRequest, signal: AbortSignal): Promise<PeerResponse> {
    const key = this.#keys[0] as Buffer;
    const token = atOnce(seal(key, TOKEN_PURPOSE, request.expires_at)).toString('base64');
    const body = await inSlices(seal(key, 'request', request));
    if (body.length > MAX_ENVELOPE_BYTES) return { code: 'admin_body_too_large' };
    this.#agent ??= httpAgent({ direct: true, skipTlsVerify: true, maxResponseSize: MAX_ENVELOPE_BYTES });
    const headers = { 'content-type': 'application/octet-stream', [PEER_TOKEN_HEADER]: token };
    const bytes = await sendRequest({ url: master.url + FORWARD_PATH, headers, body, signal, agent: this.#agent });
    return (await inSlices(unseal(key, responsePurpose(request), bytes))) as PeerResponse;
  }
}
