import { setMaxListeners } from 'node:events';
import { type Author, type EventDraft, hasCode, type Logger, messageOf, type Position } from '@conclave/core';
import type { Check, Store } from '@conclave/store';
import { ulid } from 'ulid';
import { deliverEvents } from './events/delivery.ts';
import { EventLog } from './events/log.ts';
import { emitOnce } from './events/once.ts';
import type { Receiver } from './events/receiver.ts';
import { type DrainOutcome, type DrainRequest, setDrained } from './membership/drain.ts';
import { Membership } from './membership/membership.ts';
import {
  awaitApplied,
  type MasterReport,
  type NodeReport,
  reportMembers,
  unreachableNodes,
} from './membership/report.ts';
import { type SecretHolder, SecretStatus } from './membership/secrets.ts';
import { isLive } from './membership/snapshot.ts';
import { type NodeAddress, nodeId } from './names.ts';
import { deriveClusterKeys } from './secret.ts';
import { PeerClient } from './writes/peer-client.ts';
import type { Planner, WriteOutcome } from './writes/request.ts';
import { submit } from './writes/submit.ts';
import { WriteQueue } from './writes/write-queue.ts';

export interface ClusterOptions {
  readonly store: Store;
  readonly logger: Logger;
  /** The first seals, and all are accepted. */
  readonly secrets: readonly string[];
  readonly version: string;
  /** The formats of definitions that this node reads, beyond those of the first release. */
  readonly formats: readonly string[];
  readonly heartbeatMs: number;
  readonly ttlMs: number;
  /** The writes that the master makes, by name. */
  readonly planners: Readonly<Record<string, Planner>>;
  readonly receivers: readonly Receiver[];
  applied(): Position;
}

export interface Advertisement extends NodeAddress {
  readonly scheme: 'http' | 'https';
}

/** One term in which this node is master. */
export interface Mastership {
  readonly term: number;
  /** To be checked by every commit made in the master's name. */
  readonly fence: readonly Check[];
  /** Aborts when the term ends. */
  readonly signal: AbortSignal;
}

/** This node's part in the cluster. */
export class Cluster {
  readonly membership: Membership;
  readonly events: EventLog;
  readonly #options: ClusterOptions;
  readonly #secrets: Omit<SecretHolder, 'id'>;
  readonly #writeQueue: WriteQueue;
  readonly #peerClient: PeerClient;
  readonly #tasks: ((mastership: Mastership) => Promise<void>)[] = [];
  readonly #closing = new AbortController();
  #currentTerm: { readonly term: number; readonly end: AbortController } | undefined;

  constructor(options: ClusterOptions) {
    const { store, logger, applied, planners } = options;
    const keys = options.secrets.map(deriveClusterKeys);
    this.#options = options;
    const fingerprints = keys.map(({ fingerprint }) => fingerprint);
    this.#secrets = { secret_fingerprint: fingerprints[0] as string, secret_fingerprints: fingerprints };
    this.membership = new Membership({ store, logger, applied });
    this.events = new EventLog(store);
    this.#writeQueue = new WriteQueue({ store, planners, authority: () => this.membership.authority });
    this.#peerClient = new PeerClient(
      keys.map(({ envelope }) => envelope),
      () => store.now(),
    );
    this.membership.on('beat', () => void this.events.poll());
    this.membership.on('change', () => this.#followTerm());
  }

  /** Runs `task` in each term in which this node is master. Call before `join`. */
  whileMaster(task: (mastership: Mastership) => Promise<void>): void {
    this.#tasks.push(task);
  }

  /** Resolves once this node is a member. `afterOutage` means that the node had to wait for the store. */
  async join({ scheme, host, port }: Advertisement, afterOutage: boolean): Promise<void> {
    const { store, logger, receivers, version, formats, heartbeatMs, ttlMs } = this.#options;
    const firstPosition = await this.events.end();
    for (const receiver of receivers) {
      this.whileMaster(({ fence, signal }) =>
        deliverEvents({ store, logger, receiver, fence, signal, firstPosition, log: this.events }),
      );
    }
    const id = nodeId({ host, port });
    const self = {
      id,
      host,
      port,
      url: `${scheme}://${id}`,
      run: ulid(),
      version,
      formats,
      ...this.#secrets,
      drainable: true,
    };
    const timing = { started_at: store.now(), heartbeat_ms: heartbeatMs, ttl_ms: ttlMs };
    await this.membership.join({ ...self, ...timing }, afterOutage, this.#closing.signal);
    void this.#logEvents(firstPosition);
  }

  /** Makes a write through the master, exactly once, even across a failover. */
  async write<Result>(
    name: string,
    body: unknown,
    { idempotencyId = ulid(), ...author }: Author,
  ): Promise<WriteOutcome<Result>> {
    const { store, ttlMs } = this.#options;
    const deps = {
      store,
      ttlMs,
      membership: this.membership,
      writeQueue: this.#writeQueue,
      peerClient: this.#peerClient,
    };
    return (await submit(deps, {
      id: idempotencyId,
      author: { node: this.membership.self?.id, ...author },
      name,
      body,
    })) as WriteOutcome<Result>;
  }

  /** Serves a write that a follower has forwarded. The body is read only after the token has been verified. */
  async receive(token: string, readBody: () => Promise<Uint8Array>): Promise<Buffer> {
    const key = this.#peerClient.verifyToken(token);
    return this.#peerClient.serve(key, await readBody(), async (request) => {
      // The follower may have learnt of the election first.
      if (!this.membership.authority) await this.membership.refresh();
      return this.#writeQueue.write(request);
    });
  }

  /** Records an event, under a master's fence or none, unless an event was recorded under `name` in the last `memoryMs`. */
  emitOnce({ fence }: Pick<Mastership, 'fence'>, name: string, draft: EventDraft, memoryMs: number): Promise<void> {
    return emitOnce(this.#options.store, fence, { name, draft, memoryMs });
  }

  /** Drains or undrains any member. Other nodes act on it as soon as they are notified, and this one before it returns. */
  async setDrained(request: DrainRequest, author: Author): Promise<DrainOutcome> {
    const outcome = await setDrained(this.#options.store, request, author);
    await this.membership.refresh();
    return outcome;
  }

  report(): Promise<[MasterReport, NodeReport[]]> {
    return reportMembers(this.membership, () => this.#options.store.now());
  }

  /** Read from the store now. It can be asked before `join`. */
  async secretStatus(): Promise<SecretStatus> {
    const [{ first_secrets = [] }, statuses] = await this.membership.memberStatuses();
    const live = statuses.filter(isLive).map(({ member }) => member);
    return new SecretStatus({ id: this.membership.self?.id ?? '', ...this.#secrets }, first_secrets, live);
  }

  /** What each live node has applied, in order of rank. */
  async positions(): Promise<{ isSelf: boolean; applied: Position }[]> {
    const [, statuses] = await this.membership.memberStatuses();
    const isSelf = (run: string): boolean => run === this.membership.self?.run;
    return statuses
      .filter(isLive)
      .flatMap(({ member, status }) => (status ? [{ isSelf: isSelf(member.run), applied: status.applied }] : []));
  }

  /** The ids of the live nodes that do not read this format of definitions. */
  async lacking(format: string): Promise<string[]> {
    const [, statuses] = await this.membership.memberStatuses();
    return statuses.filter(isLive).flatMap(({ member }) => (member.formats?.includes(format) ? [] : member.id));
  }

  /** Waits for every live node to apply `target`, and returns the ids of the nodes that lag. */
  awaitApplied(target: Position): Promise<string[]> {
    return awaitApplied(this.membership, target, this.#options.ttlMs + this.#options.heartbeatMs);
  }

  /** The nodes that may have missed a change, and may go on serving for `graceMs` after losing the store. */
  async unreachableNodes(graceMs: number): Promise<string[]> {
    try {
      return await unreachableNodes(this.membership, this.#options.store.now() - graceMs);
    } catch (error) {
      if (!hasCode(error, 'store_unavailable')) throw error;
      return this.membership.memberList.members.filter((member) => member !== this.membership.self).map(({ id }) => id);
    }
  }

  /** Leaves the member list, handing over if master. The node can still forward writes until it is closed. */
  async leave(): Promise<void> {
    this.#currentTerm?.end.abort();
    await this.membership.leave();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.leave();
    await this.#peerClient.close();
  }

  #followTerm(): void {
    const { authority } = this.membership;
    if (authority?.term === this.#currentTerm?.term) return;
    this.#currentTerm?.end.abort();
    this.#currentTerm = undefined;
    if (!authority) return;
    this.#currentTerm = { term: authority.term, end: new AbortController() };
    const { signal } = this.#currentTerm.end;
    // Each receiver and sink listens, and the config bounds their number. Node would warn at eleven.
    setMaxListeners(Number.POSITIVE_INFINITY, signal);
    for (const task of this.#tasks) {
      task({ ...authority, signal }).catch((error: unknown) => {
        if (!signal.aborted) this.#options.logger.error({}, `A task of the master has stopped: ${messageOf(error)}`);
      });
    }
  }

  async #logEvents(position: string | undefined): Promise<void> {
    for await (const { event } of this.events.follow(position, this.#closing.signal)) {
      this.#options.logger.info({ event: event.type, event_id: event.id, ...event.data }, event.type);
    }
  }
}
