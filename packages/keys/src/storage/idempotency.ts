// What makes a write to tenants, keys or tokens happen once for each `Idempotency-Key`. Two entries are stored: a
// marker, in the write's own commit, and the result, which a repeat is given.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { ConclaveError, type Vault } from '@conclave/core';
import { parseVersioned, type Store, type Write } from '@conclave/store';
import { fingerprintOf, idempotencyNames } from './names.ts';

/** Far longer than a client tries, since a frozen node may wake up with the first attempt still to be made. */
const MARKER_TTL_MS = 24 * 3600_000;
const RESULT_TTL_MS = 10 * 60_000;
const PURPOSE = 'idempotent result';
const CIPHER = 'aes-256-gcm';

interface SealedResult {
  readonly format: 1;
  readonly pepper: string;
  readonly nonce: string;
  readonly tag: string;
  readonly text: string;
}

export class IdempotencyRecord<Result> {
  readonly markerName: string;
  readonly #resultName: string;
  readonly #vault: Vault;
  readonly #id: string;

  constructor(store: Store, vault: Vault, anchor: string, id: string) {
    const name = fingerprintOf(id);
    this.markerName = store.beside(anchor, idempotencyNames.marker(name));
    this.#resultName = store.beside(anchor, idempotencyNames.result(name));
    this.#vault = vault;
    this.#id = id;
  }

  markerWrite(): Write {
    return { op: 'set', key: this.markerName, value: JSON.stringify({ format: 1 }), ttlMs: MARKER_TTL_MS };
  }

  /**
   * A result may hold a new key. It is encrypted under both the pepper and the id, which only the client can give again,
   * so a copy of the store and of the config does not reveal it.
   */
  resultWrite(result: Result): Write {
    const { pepperId: pepper, digest } = this.#vault.digest(PURPOSE, this.#id);
    const nonce = randomBytes(12);
    const cipher = createCipheriv(CIPHER, Buffer.from(digest, 'hex'), nonce);
    const text = Buffer.concat([cipher.update(JSON.stringify(result)), cipher.final()]).toString('base64');
    const tag = cipher.getAuthTag().toString('base64');
    const sealed: SealedResult = { format: 1, pepper, nonce: nonce.toString('base64'), tag, text };
    return { op: 'set', key: this.#resultName, value: JSON.stringify(sealed), ttlMs: RESULT_TTL_MS };
  }

  /** For a write whose marker exists. Throws `write_repeated` if its result is not to be had. */
  async readResult(store: Store): Promise<Result> {
    const [entry] = await store.read([this.#resultName]);
    const sealed = entry && parseVersioned<SealedResult>(entry.value, 1, 'the result of a write');
    const key = sealed && this.#vault.digestUnder(sealed.pepper, PURPOSE, this.#id);
    if (!sealed || !key) throw new ConclaveError('write_repeated');
    const decipher = createDecipheriv(CIPHER, Buffer.from(key, 'hex'), Buffer.from(sealed.nonce, 'base64'), {
      authTagLength: 16,
    }).setAuthTag(Buffer.from(sealed.tag, 'base64'));
    return JSON.parse(Buffer.concat([decipher.update(sealed.text, 'base64'), decipher.final()]).toString());
  }
}
