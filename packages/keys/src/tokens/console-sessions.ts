// A session is sealed into its cookie, so that any node can read it while the store is away. The store holds only
// the ids of those that were ended early.
import { randomBytes } from 'node:crypto';
import { type Author, hasCode, type Vault } from '@conclave/core';
import type { Ledger } from '../ledger/ledger.ts';

const PURPOSE = 'console session';
const ID_BYTES = 16;

const endedName = (id: string): string => `conclave.console-session.${id}.ended`;

export interface ConsoleSession {
  readonly format: 1;
  readonly id: string;
  /** The id of the admin token that began it; absent for the secret. */
  readonly token?: string;
  readonly expires_at: number;
}

export interface ConsoleSessionOptions {
  readonly ledger: Ledger;
  readonly vault: Vault;
  /** Sessions are bound to it, so that a new secret ends them all. */
  readonly secret: string;
  readonly lifetimeMs: number;
}

export class ConsoleSessions {
  readonly #options: ConsoleSessionOptions;

  constructor(options: ConsoleSessionOptions) {
    this.#options = options;
  }

  issue(token: string | undefined, latestExpiry = Infinity): [session: ConsoleSession, sealed: string] {
    const { ledger, vault, secret, lifetimeMs } = this.#options;
    const id = randomBytes(ID_BYTES).toString('hex');
    const expires_at = Math.min(ledger.store.now() + lifetimeMs, latestExpiry);
    const session: ConsoleSession = { format: 1, id, token, expires_at };
    return [session, vault.seal(PURPOSE, JSON.stringify(session), secret)];
  }

  /** Undefined for one that is forged or has expired. */
  open(sealed: string): ConsoleSession | undefined {
    const { ledger, vault, secret } = this.#options;
    try {
      const session = JSON.parse(vault.open(PURPOSE, sealed, secret)) as ConsoleSession;
      return session.format === 1 && session.expires_at > ledger.store.now() ? session : undefined;
    } catch (error) {
      if (hasCode(error, 'unknown_format', 'cannot_decrypt')) return undefined;
      throw error;
    }
  }

  async wasEnded({ id }: ConsoleSession): Promise<boolean> {
    return (await this.#options.ledger.store.read([endedName(id)]))[0] !== undefined;
  }

  async recordStart(author: Author, { id }: ConsoleSession, tenant: string | undefined): Promise<void> {
    await this.#options.ledger.transact(author, endedName(id), async (transaction) =>
      transaction.audit({ action: 'session.sign_in', object: id, tenant }),
    );
  }

  async end(author: Author, { id, expires_at }: ConsoleSession, tenant: string | undefined): Promise<void> {
    await this.#options.ledger.transact(author, endedName(id), async (transaction) => {
      transaction.set(endedName(id), '1', Math.max(1, Math.ceil(expires_at - transaction.now)));
      transaction.audit({ action: 'session.sign_out', object: id, tenant });
    });
  }
}
