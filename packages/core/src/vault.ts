import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';
import { deriveKey } from './derive-key.ts';
import { ConclaveError } from './errors/index.ts';

const FORMAT = 'v1';
const CIPHER = 'aes-256-gcm';
const KEY_BYTES = 32;
const ID_BYTES = 6;
const NONCE_END = 12;
const TAG_END = NONCE_END + 16;

export interface KeyedDigest {
  readonly pepperId: string;
  /** HMAC-SHA-256, in hex. */
  readonly digest: string;
}

/** One pepper, from which a separate key is derived for each purpose. */
class Pepper {
  readonly id: string;
  readonly #root: Buffer;
  readonly #keys = new Map<string, Buffer>();

  constructor(text: string) {
    this.#root = deriveKey(text, `conclave.vault.${FORMAT}`, KEY_BYTES);
    this.id = this.#key('id').toString('hex', 0, ID_BYTES);
  }

  digest(purpose: string, data: string | Uint8Array): KeyedDigest {
    const hmac = createHmac('sha256', this.#key(`digest ${purpose}`));
    return { pepperId: this.id, digest: hmac.update(data).digest('hex') };
  }

  sealingKey(purpose: string): Buffer {
    return this.#key(`seal ${purpose}`);
  }

  #key(label: string): Buffer {
    const key = this.#keys.get(label) ?? Buffer.from(hkdfSync('sha256', this.#root, '', label, KEY_BYTES));
    this.#keys.set(label, key);
    return key;
  }
}

/**
 * Hashes and encrypts what the store must not hold in the clear. The first pepper writes and all peppers read, so they
 * can be rotated. A `purpose` must be a constant, since the keys for each purpose are cached.
 */
export class Vault {
  /** The peppers' ids, the current pepper first. An id depends on its pepper alone, and is safe to store and log. */
  readonly fingerprints: readonly string[];
  readonly #peppers: readonly Pepper[];
  readonly #current: Pepper;

  /** Without peppers the secret serves as the pepper, so a former secret can be listed in `peppers`. */
  constructor({ peppers, secret }: { readonly peppers: readonly string[]; readonly secret: string }) {
    const [first = secret, ...rest] = new Set(peppers);
    this.#current = new Pepper(first);
    this.#peppers = [this.#current, ...rest.map((text) => new Pepper(text))];
    this.fingerprints = this.#peppers.map(({ id }) => id);
  }

  /** The digest to store. */
  digest(purpose: string, data: string | Uint8Array): KeyedDigest {
    return this.#current.digest(purpose, data);
  }

  /** The digests to look for, one for each pepper. */
  digests(purpose: string, data: string | Uint8Array): KeyedDigest[] {
    return this.#peppers.map((pepper) => pepper.digest(purpose, data));
  }

  /**
   * Returns `v1.<pepper id>.<nonce, tag and ciphertext>`, which opens only for the same `owner`, such as a record id.
   */
  seal(purpose: string, text: string, owner = ''): string {
    const nonce = randomBytes(NONCE_END);
    const cipher = createCipheriv(CIPHER, this.#current.sealingKey(purpose), nonce).setAAD(Buffer.from(owner));
    const hidden = Buffer.concat([cipher.update(text), cipher.final()]);
    return `${FORMAT}.${this.#current.id}.${Buffer.concat([nonce, cipher.getAuthTag(), hidden]).toString('base64url')}`;
  }

  /** Throws `unknown_format` or `cannot_decrypt`. */
  open(purpose: string, sealed: string, owner = ''): string {
    const [format, pepperId, payload = ''] = sealed.split('.');
    if (format !== FORMAT) throw new ConclaveError('unknown_format', 'an encrypted value');
    const pepper = this.#peppers.find(({ id }) => id === pepperId);
    if (!pepper) throw new ConclaveError('cannot_decrypt', `its pepper (${pepperId}) is not among \`peppers\``);
    const bytes = Buffer.from(payload, 'base64url');
    try {
      const options = { authTagLength: TAG_END - NONCE_END };
      const decipher = createDecipheriv(CIPHER, pepper.sealingKey(purpose), bytes.subarray(0, NONCE_END), options);
      decipher.setAAD(Buffer.from(owner)).setAuthTag(bytes.subarray(NONCE_END, TAG_END));
      return Buffer.concat([decipher.update(bytes.subarray(TAG_END)), decipher.final()]).toString();
    } catch {
      throw new ConclaveError('cannot_decrypt', 'the value is damaged, or belongs to another record');
    }
  }
}

/** The id of the pepper that a sealed value needs. */
export function pepperIdOf(sealed: string): string | undefined {
  return sealed.split('.')[1];
}
