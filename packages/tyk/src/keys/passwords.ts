import { createHmac, randomBytes } from 'node:crypto';
import { ConclaveError, isSameSecret, lruLimit } from '@conclave/core';
import type { PasswordChecker, StoredPassword } from '@conclave/keys';
import { LRUCache } from 'lru-cache';
import { Bcrypt } from './bcrypt.ts';
import { HASH_FUNCTIONS, type HashFunction, hashes } from './hashes.ts';

const MAX_REMEMBERED = 50_000;
const MAX_BCRYPT_BYTES = 72;

export type PasswordHash = 'bcrypt' | HashFunction;

/** Hashes and checks the passwords of basic-auth users. */
export class Passwords implements PasswordChecker {
  readonly #bcrypt = new Bcrypt();
  readonly #salt = randomBytes(32);
  readonly #proven = new LRUCache<string, true>(lruLimit(MAX_REMEMBERED));
  readonly #running = new Map<string, Promise<boolean>>();

  async store(password: string, kind: PasswordHash): Promise<StoredPassword> {
    if (kind !== 'bcrypt') return { kind, hash: hashes[kind](password) };
    if (Buffer.byteLength(password) > MAX_BCRYPT_BYTES) {
      throw new ConclaveError('invalid_key', `basic_auth_data.password: is longer than ${MAX_BCRYPT_BYTES} bytes`);
    }
    return { kind, hash: await this.#bcrypt.hash(password) };
  }

  /** A right password spares bcrypt for `cacheMs`. Throws `passwords_busy`. */
  async matches(password: string, { kind, hash }: StoredPassword, cacheMs: number): Promise<boolean> {
    if (kind === '') return isSameSecret(password, hash);
    const quick = HASH_FUNCTIONS.find((name) => name === kind);
    if (quick) return isSameSecret(hashes[quick](password), hash);

    const name = createHmac('sha256', this.#salt)
      .update(JSON.stringify([hash, password]))
      .digest('base64');
    if (cacheMs > 0 && this.#proven.has(name)) return true;
    const check =
      this.#running.get(name) ?? this.#bcrypt.compare(password, hash).finally(() => this.#running.delete(name));
    this.#running.set(name, check);
    const isRight = await check;
    if (isRight && cacheMs > 0) this.#proven.set(name, true, { ttl: cacheMs });
    return isRight;
  }
}
