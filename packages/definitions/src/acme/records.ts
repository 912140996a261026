// What the cluster remembers of its orders, so that a new master goes on where the last one stopped.
import { hash } from 'node:crypto';
import { ConclaveError, type EventDraft } from '@conclave/core';
import { type Check, parseVersioned, type Store, type Write } from '@conclave/store';

/** An order under way, and the failures since the last certificate. Times are Unix milliseconds. */
export interface OrderState {
  readonly format: 1;
  /** The account, and so the directory, that `url` and the failures belong to. */
  readonly directory: string;
  readonly url?: string | undefined;
  readonly sealed_key?: string | undefined;
  readonly failures: number;
  /** Those of the failures that the authority counts against its limits. */
  readonly refusals: number;
  readonly error?: string | undefined;
  readonly next_attempt_at: number;
}

export interface AccountRecord {
  readonly format: 1;
  readonly sealed_key: string;
}

/** One term in which this node is master. */
export interface Term {
  readonly fence: readonly Check[];
  readonly signal: AbortSignal;
  emit(name: string, event: EventDraft): Promise<void>;
}

const STATE_TTL_MS = 7 * 86_400_000;
const CHALLENGE_TTL_MS = 3_600_000;
const MAX_RENEWALS = 10_000;
/** RFC 8555, section 8.1: base64url, with at least 128 bits. */
const TOKEN = /^[\w-]{22,200}$/;

const orderKey = (host: string): string => `tyk.acme.order.${host}`;
const accountKey = (directory: string): string => `tyk.acme.account.${hash('sha256', directory)}`;
const challengeKey = (token: string): string => `conclave.acme.1.challenge.${token}`;
/** The hosts that an operator wants renewed, until that is done. */
const RENEWALS = 'tyk.acme.1.renewals';
/** Those of them that are not to wait after an earlier failure, until they have been tried. */
const URGENT = 'tyk.acme.1.urgent';

export class OrderRecords {
  readonly #coordination: Store;
  readonly #traffic: Store;

  /** Anyone may ask for a challenge, so those are read from the traffic store, where they delay no heartbeat. */
  constructor(stores: { readonly coordination: Store; readonly traffic: Store }) {
    this.#coordination = stores.coordination;
    this.#traffic = stores.traffic;
  }

  now(): number {
    return this.#coordination.now();
  }

  async states(hosts: readonly string[]): Promise<(OrderState | undefined)[]> {
    const entries = hosts.length > 0 ? await this.#coordination.read(hosts.map(orderKey)) : [];
    return entries.map((entry) => entry && parseVersioned<OrderState>(entry.value, 1, "a certificate's order"));
  }

  /** Undefined forgets the order, and any request to renew. */
  save(term: Term, host: string, state: OrderState | undefined): Promise<void> {
    const key = orderKey(host);
    const write: Write = state
      ? { op: 'set', key, value: JSON.stringify(state), ttlMs: STATE_TTL_MS }
      : { op: 'delete', key };
    const ended = state ? [URGENT] : [URGENT, RENEWALS];
    return this.fenced(term, [write, ...ended.map((key): Write => ({ op: 'unindex', key, member: host }))]);
  }

  async account(directory: string): Promise<AccountRecord | undefined> {
    const [entry] = await this.#coordination.read([accountKey(directory)]);
    return entry && parseVersioned<AccountRecord>(entry.value, 1, 'the ACME account');
  }

  saveAccount(term: Term, directory: string, account: AccountRecord): Promise<void> {
    return this.fenced(term, [{ op: 'set', key: accountKey(directory), value: JSON.stringify(account) }]);
  }

  async saveChallenge(token: string, keyAuthorization: string): Promise<void> {
    if (!TOKEN.test(token)) throw new Error('the authority sent a challenge whose token is not valid');
    const write: Write = { op: 'set', key: challengeKey(token), value: keyAuthorization, ttlMs: CHALLENGE_TTL_MS };
    await this.#traffic.commit({ writes: [write] });
  }

  async challenge(token: string): Promise<string | undefined> {
    const [entry] = TOKEN.test(token) ? await this.#traffic.read([challengeKey(token)]) : [];
    return entry?.value;
  }

  /** `audit` is written with it. */
  async requestRenewal(host: string, audit: readonly Write[]): Promise<void> {
    const writes = [RENEWALS, URGENT].map((key): Write => ({ op: 'index', key, member: host }));
    await this.#coordination.commit({ writes: [...writes, ...audit] });
  }

  async renewals(): Promise<{ asked: ReadonlySet<string>; urgent: ReadonlySet<string> }> {
    const read = async (index: string): Promise<Set<string>> =>
      new Set(await this.#coordination.page(index, { limit: MAX_RENEWALS }));
    const asked = await read(RENEWALS);
    return { asked, urgent: asked.size > 0 ? await read(URGENT) : asked };
  }

  /** Throws `not_master` once the term has ended. With no writes, that is all it does. */
  async fenced({ fence, signal }: Term, writes: readonly Write[] = []): Promise<void> {
    signal.throwIfAborted();
    const { ok } = await this.#coordination.commit({ checks: fence, writes, durable: writes.length > 0 });
    if (!ok) throw new ConclaveError('not_master');
  }
}
