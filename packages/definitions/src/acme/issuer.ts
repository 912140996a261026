// The master's task: orders a certificate for each host that lacks one, and renews it in time.
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type CertificateBundle,
  ConclaveError,
  defineMetric,
  type FeatureMetrics,
  inSlices,
  isClusterError,
  type Logger,
  mapSteps,
  messageOf,
  type Series,
  type Vault,
} from '@conclave/core';
import type { Client } from 'acme-client';
import { sealCertificate } from '../certificates/record.ts';
import { type Validity, validityOf } from '../certificates/validity.ts';
import type { Definitions } from '../replication/definitions.ts';
import { connectToAuthority, Refusal } from './authority.ts';
import { automaticIdOf } from './hosts.ts';
import { type AccountSettings, CertificateOrder, type OrderDeps, signIn } from './order.ts';
import type { OrderRecords, OrderState, Term } from './records.ts';
import { afterFailure, renewalTimeOf } from './schedule.ts';

export interface IssuerOptions extends AccountSettings {
  readonly definitions: Definitions;
  readonly records: OrderRecords;
  readonly vault: Vault;
  readonly logger: Logger;
  readonly metrics: FeatureMetrics;
  readonly firstPauseMs: number;
  /** PEM text of the authorities that the directory's own certificate is checked against; empty for the usual ones. */
  readonly ca: string;
  hosts(): Promise<ReadonlySet<string>>;
}

const ROUND_MS = 500;
const LONGEST_IDLE_MS = 60_000;
const MAX_AT_ONCE = 4;
const AUTHOR = { actor: 'acme' };
const kind = 'certificate';

const ordersMetric = defineMetric({
  name: 'conclave_certificate_orders_total',
  type: 'counter',
  help: 'Attempts to get an automatic certificate: `issued` or `failed`',
  labels: ['result'],
});

const isOwnTrouble = (error: unknown): boolean => error instanceof ConclaveError && isClusterError(error.code);

/** Returns the task to run in each term in which this node is master. */
export function issuerTask(options: IssuerOptions): (term: Term) => Promise<void> {
  const series = (result: string): Series => options.metrics.series(ordersMetric, { result });
  const counts = { issued: series('issued'), failed: series('failed') };
  return async (term) => {
    const issuer = new Issuer(options, term, counts);
    try {
      for (;;) {
        await sleep(ROUND_MS, undefined, { signal: term.signal });
        await issuer.round().catch((error: unknown) => issuer.report(error));
      }
    } finally {
      await issuer.close();
    }
  };
}

class Issuer {
  readonly #options: IssuerOptions;
  readonly #term: Term;
  readonly #counts: Readonly<Record<'issued' | 'failed', Series>>;
  readonly #running = new Set<string>();
  /** When each host may next be tried, so that a host which waits costs no read. */
  readonly #notBefore = new Map<string, number>();
  #queue: string[] = [];
  /** Nothing is due before `until`, unless a change of the definitions makes the set of hosts anew. */
  #idle: { readonly hosts: ReadonlySet<string>; readonly until: number } | undefined;
  #authority: ReturnType<typeof connectToAuthority> | undefined;
  #client: Promise<Client> | undefined;
  #lastError: string | undefined;

  constructor(options: IssuerOptions, term: Term, counts: Readonly<Record<'issued' | 'failed', Series>>) {
    this.#options = options;
    this.#term = term;
    this.#counts = counts;
  }

  async round(): Promise<void> {
    const { records, hosts } = this.#options;
    const [wanted, { asked, urgent }] = await Promise.all([hosts(), records.renewals()]);
    const now = records.now();
    if (wanted === this.#idle?.hosts && now < this.#idle.until && asked.size === 0) return;
    for (const host of this.#notBefore.keys()) if (!wanted.has(host)) this.#notBefore.delete(host);
    for (const host of asked) if (!wanted.has(host)) await records.save(this.#term, host, undefined);
    await this.#dropExpired(wanted);
    const times = await inSlices(
      mapSteps(wanted, (host) => Math.max(this.#notBefore.get(host) ?? 0, asked.has(host) ? 0 : this.#dueAt(host))),
    );
    this.#idle = { hosts: wanted, until: Math.min(now + LONGEST_IDLE_MS, ...times) };
    const ready = [...wanted].filter((_, at) => (times[at] as number) <= now);
    this.#queue = [...[...urgent].filter((host) => wanted.has(host)), ...ready];
    for (let free = MAX_AT_ONCE - this.#running.size; free > 0; free--)
      this.#work().catch((error) => this.report(error));
  }

  /** The heartbeat logs the cluster's own trouble. Any other error is logged once. */
  report(error: unknown): void {
    if (this.#term.signal.aborted || isOwnTrouble(error) || this.#lastError === messageOf(error)) return;
    this.#lastError = messageOf(error);
    this.#options.logger.error({}, `Automatic certificates are held up: ${this.#lastError}`);
  }

  async close(): Promise<void> {
    await this.#authority?.close();
  }

  async #work(): Promise<void> {
    for (let host = this.#queue.shift(); host !== undefined; host = this.#queue.shift()) {
      if (this.#running.has(host)) continue;
      this.#running.add(host);
      try {
        await this.#attempt(host);
      } finally {
        this.#running.delete(host);
      }
    }
  }

  #dueAt(host: string): number {
    const { definitions, directory } = this.#options;
    const stored = definitions.catalogue.model(kind, automaticIdOf(host));
    const validity = stored?.ordered?.directory === directory ? validityOf(stored) : undefined;
    return validity ? renewalTimeOf(validity) : 0;
  }

  /** A host may come back, so its certificate is kept for as long as it is of use. */
  async #dropExpired(wanted: ReadonlySet<string>): Promise<void> {
    const { definitions, records } = this.#options;
    const edits = definitions.catalogue.inOrder(kind).present.flatMap(({ id }) => {
      const stored = definitions.catalogue.model(kind, id);
      const isUnused = stored?.ordered && !wanted.has(stored.ordered.host);
      return isUnused && (validityOf(stored)?.notAfter ?? 0) < records.now()
        ? [{ kind, id, document: null } as const]
        : [];
    });
    if (edits.length > 0) await definitions.edit({ source: 'api', edits }, AUTHOR);
  }

  async #attempt(host: string): Promise<void> {
    const { definitions, records, directory, vault, ca } = this.#options;
    // The last master, or the last attempt, may have stored the certificate a moment ago.
    const [{ recovering }, { asked, urgent }] = await Promise.all([definitions.catchUp(), records.renewals()]);
    if (recovering || !(asked.has(host) || this.#dueAt(host) <= records.now())) return;
    const [stored] = await records.states([host]);
    const state: OrderState =
      stored?.directory === directory ? stored : { format: 1, directory, failures: 0, refusals: 0, next_attempt_at: 0 };
    if (!urgent.has(host) && records.now() < state.next_attempt_at)
      return void this.#notBefore.set(host, state.next_attempt_at);

    this.#term.signal.throwIfAborted();
    this.#authority ??= connectToAuthority(ca);
    const deps: OrderDeps = { acme: this.#authority.acme, records, vault, term: this.#term };
    const order = new CertificateOrder(deps, host, state);
    try {
      this.#client ??= signIn(deps, this.#options);
      await this.#install(host, await order.complete(await this.#client), order);
    } catch (error) {
      // The authority may have forgotten the account.
      this.#client = undefined;
      if (this.#term.signal.aborted || isOwnTrouble(error)) throw error;
      await this.#fail(host, order.state, error as Error);
    }
  }

  async #install(host: string, bundle: CertificateBundle, order: CertificateOrder): Promise<void> {
    const { definitions, records, directory, vault } = this.#options;
    const id = automaticIdOf(host);
    const validity = validityOf(bundle) as Validity;
    const document = { ...sealCertificate(id, bundle, vault), ordered: { host, directory } };
    await records.fenced(this.#term);
    // The event comes first: a master that dies between the two leaves the order, and the next one finishes it.
    const data = { certificate: id, host, not_after: new Date(validity.notAfter).toISOString() };
    await this.#term.emit(`issued.${validity.fingerprint}`, { type: 'CertificateIssued', data });
    await definitions.edit({ source: 'api', edits: [{ kind, id, document }] }, AUTHOR);
    order.state = { ...order.state, url: undefined, sealed_key: undefined };
    if (records.now() >= renewalTimeOf(validity))
      throw new Refusal({ detail: "the new certificate is due for renewal at once; check the store's clock" });
    await records.save(this.#term, host, undefined);
    this.#notBefore.delete(host);
    this.#counts.issued.add(1);
  }

  async #fail(host: string, before: OrderState, error: Error): Promise<void> {
    const { records, logger, firstPauseMs } = this.#options;
    const state = afterFailure(before, error, records.now(), firstPauseMs);
    this.#notBefore.set(host, state.next_attempt_at);
    await records.save(this.#term, host, state);
    this.#counts.failed.add(1);
    const data = {
      host,
      error: state.error,
      failures: state.failures,
      next_attempt_at: new Date(state.next_attempt_at).toISOString(),
    };
    logger.warn(data, `No certificate for ${host}: ${state.error}`);
    // An authority that is down fails every host many times, and the first time says it all.
    if (error instanceof Refusal || state.failures === 1)
      await this.#term.emit(`order-failed.${host}.${state.next_attempt_at}`, { type: 'CertificateOrderFailed', data });
  }
}
