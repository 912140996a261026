import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';
import { deriveKey } from './derive-key.ts';
import { ConclaveError, hasCode } from './errors/index.ts';

const FORMAT = 'v1';
const CIPHER = 'aes-256-gcm';
const KEY_BYTES = 32;
const ID_BYTES = 6;
const NONCE_END = 12;
const TAG_END = NONCE_END + 16;
const WRAPPING = 'former pepper';

export interface KeyedDigest {
  readonly pepperId: string;
  /** HMAC-SHA-256, in hex. */
  readonly digest: string;
}

export interface VaultSettings {
  readonly peppers: readonly string[];
  readonly secret: string | readonly string[];
}

/** One pepper, from which a separate key is derived for each purpose. */
class Pepper {
  readonly id: string;
  readonly root: Buffer;
  readonly #keys = new Map<string, Buffer>();

  constructor(root: Buffer) {
    this.root = root;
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
    const key = this.#keys.get(label) ?? Buffer.from(hkdfSync('sha256', this.root, '', label, KEY_BYTES));
    this.#keys.set(label, key);
    return key;
  }
}

/**
 * Hashes and encrypts what the store must not hold in the clear. The first pepper writes and all peppers read, so they
 * can be rotated. A `purpose` must be a constant, since the keys for each purpose are cached.
 */
export class Vault {
  /** The ids of the config's peppers, in its order. An id depends on its pepper alone, and is safe to store and log. */
  readonly configured: readonly string[];
  readonly #peppers: Map<string, Pepper>;
  readonly #current: Pepper;
  /** For each former pepper, the configured one that leads to it. */
  readonly #openedBy = new Map<string, string>();

  /** Without peppers the secrets serve as the peppers. */
  constructor({ peppers, secret }: VaultSettings) {
    const all = [...new Set(peppers.length > 0 ? peppers : [secret].flat())].map(
      (text) => new Pepper(deriveKey(text, `conclave.vault.${FORMAT}`, KEY_BYTES)),
    );
    this.#current = all[0] as Pepper;
    this.#peppers = new Map(all.map((pepper) => [pepper.id, pepper]));
    this.configured = all.map(({ id }) => id);
  }

  /** The ids of all peppers that can be used: the current one first, and the former ones last. */
  get fingerprints(): readonly string[] {
    return [...this.#peppers.keys()];
  }

  /** Seals another pepper under the current one, so that it can leave the config. The pepper's text is not in it. */
  wrap(id: string): string {
    return this.seal(WRAPPING, this.#pepper(id).root.toString('base64'), id);
  }

  /** Takes in the former peppers that it can reach, also through one another, but for the `retired` ones. */
  unwrap(wrapped: ReadonlyMap<string, string>, retired: readonly string[] = []): void {
    for (let size = 0; size < this.#peppers.size; ) {
      size = this.#peppers.size;
      for (const [id, sealed] of wrapped) this.#unwrapOne(id, sealed);
    }
    for (const id of retired) if (this.#openedBy.delete(id)) this.#peppers.delete(id);
  }

  /** The id of the pepper that a config must have for this one to be used. */
  neededFor(id: string): string {
    return this.#openedBy.get(id) ?? id;
  }

  /** The digest to store. */
  digest(purpose: string, data: string | Uint8Array): KeyedDigest {
    return this.#current.digest(purpose, data);
  }

  /** The digest to compare with a stored one. Undefined without its pepper. */
  digestUnder(pepperId: string, purpose: string, data: string | Uint8Array): string | undefined {
    return this.#peppers.get(pepperId)?.digest(purpose, data).digest;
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
    const [format, pepperId = '', payload = ''] = sealed.split('.');
    if (format !== FORMAT) throw new ConclaveError('unknown_format', 'an encrypted value');
    const pepper = this.#pepper(pepperId);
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

  #pepper(id: string): Pepper {
    const pepper = this.#peppers.get(id);
    if (!pepper) throw new ConclaveError('cannot_decrypt', `its pepper (${id}) is not among \`peppers\``);
    return pepper;
  }

  #unwrapOne(id: string, sealed: string): void {
    const outer = pepperIdOf(sealed) ?? '';
    if (this.#peppers.has(id) || !this.#peppers.has(outer)) return;
    try {
      this.#peppers.set(id, new Pepper(Buffer.from(this.open(WRAPPING, sealed, id), 'base64')));
      this.#openedBy.set(id, this.neededFor(outer));
    } catch (error) {
      // What needs a damaged one is reported as `pepper_missing`.
      if (!hasCode(error, 'cannot_decrypt', 'unknown_format')) throw error;
    }
  }
}

/** The id of the pepper that a sealed value needs. */
export function pepperIdOf(sealed: string): string | undefined {
  return sealed.split('.')[1];
}
