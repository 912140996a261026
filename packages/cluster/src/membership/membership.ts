import { EventEmitter, once } from 'node:events';
import { ConclaveError, coalesce, hasCode, type Logger, messageOf, type Position } from '@conclave/core';
import type { Check, Commit, Store } from '@conclave/store';
import { HINT_CHANNEL } from '../names.ts';
import { changeCommit, fenceOf, leaseExtension, renewal } from './commits.ts';
import { ConflictWatch, loopbackWarning } from './conflicts.ts';
import { type Candidate, type LeaveReason, type Member, type MemberList, misranked } from './member-list.ts';
import {
  type Activity,
  EMPTY_SNAPSHOT,
  type Heartbeat,
  isLive,
  isOverdue,
  type MemberStatus,
  readSnapshot,
  type Snapshot,
} from './snapshot.ts';

export interface MembershipOptions {
  readonly store: Store;
  readonly logger: Logger;
  applied(): Position;
}

interface Signals {
  /** The member list or the heartbeat's error has changed. */
  change: [];
  /** A heartbeat has succeeded. */
  beat: [];
}

const RETRY_MS = 100;
/** A commit fails only when another node's succeeds, so this bounds how many nodes can join at once. */
const MAX_ROUNDS = 50;

/** Renews this node's lease, and removes members whose leases have expired. */
export class Membership extends EventEmitter<Signals> {
  /** Goes out with each heartbeat. The node keeps it current while it is drained. */
  activity: Activity | undefined;
  readonly #store: Store;
  readonly #logger: Logger;
  readonly #applied: () => Position;
  #candidate: Candidate | undefined;
  #conflicts: ConflictWatch | undefined;
  #last: Snapshot = EMPTY_SNAPSHOT;
  #knownTerm = 0;
  #sequence = 0;
  #error: ConclaveError | undefined;
  #sawOutage = false;
  #timer: NodeJS.Timeout | undefined;
  #leaving = false;
  #drainedAt: number | undefined;

  /** Runs a heartbeat now, without waiting for the timer. Never rejects: a failure shows in `error`. */
  readonly refresh = coalesce(() => this.#beat());

  constructor({ store, logger, applied }: MembershipOptions) {
    super();
    this.setMaxListeners(0);
    this.#store = store;
    this.#logger = logger;
    this.#applied = applied;
  }

  /** As of the last heartbeat. */
  get memberList(): MemberList {
    return this.#last.memberList;
  }

  get self(): Member | undefined {
    return this.#selfIn(this.memberList);
  }

  /** When this node was drained, if it is. It stays drained if it loses its lease and joins again. */
  get drainedAt(): number | undefined {
    return this.#drainedAt;
  }

  /** Why the last heartbeat failed. */
  get error(): ConclaveError | undefined {
    return this.#error;
  }

  /** The term and the checks for a master's commit, if this node believes that it is master. The store decides. */
  get authority(): { readonly term: number; readonly fence: readonly Check[] } | undefined {
    const { self, memberList } = this;
    const isMaster = self !== undefined && self === memberList.members[0] && !this.#leaving;
    return isMaster ? { term: memberList.term, fence: fenceOf(memberList, self) } : undefined;
  }

  /** Resolves once this node is a member. `afterOutage` means that the node had to wait for the store. */
  async join(candidate: Candidate, afterOutage: boolean, signal?: AbortSignal): Promise<void> {
    this.#candidate = candidate;
    this.#conflicts = new ConflictWatch(candidate);
    this.#sawOutage = afterOutage;
    this.#store.subscribe(HINT_CHANNEL, (message) => message === 'events' || void this.refresh());
    void this.refresh();
    while (!this.self) {
      await once(this, 'change', { signal });
      if (hasCode(this.#error, 'wrong_setup', 'unknown_format')) throw this.#error;
    }
  }

  /** Drops the lease and, if this node is master, hands over in the same commit. */
  async leave(): Promise<void> {
    this.#leaving = true;
    await this.refresh();
  }

  /** Every member, read from the store now. */
  async memberStatuses(): Promise<[MemberList, readonly MemberStatus[]]> {
    const { memberList, statuses, text } = await readSnapshot(this.#store, this.#last);
    if (text !== this.#last.text) void this.refresh();
    return [memberList, statuses];
  }

  async #beat(): Promise<void> {
    const candidate = this.#candidate;
    if (!candidate) return;
    clearTimeout(this.#timer);
    const startedAt = performance.now();
    let nextMs = RETRY_MS;
    try {
      for (let round = 0; round < MAX_ROUNDS && !(await this.#step(candidate)); round++);
      this.#setError(undefined);
      if (this.self) nextMs = this.#untilNextRefresh(candidate.heartbeat_ms - (performance.now() - startedAt));
      this.emit('beat');
    } catch (error) {
      this.#sawOutage ||= hasCode(error, 'store_unavailable');
      this.#setError(error instanceof ConclaveError ? error : new ConclaveError('internal_error', messageOf(error)));
    }
    if (!this.#leaving) this.#timer = setTimeout(() => void this.refresh(), nextMs);
  }

  /** Reads, then makes at most one commit. Returns whether nothing is left to do. */
  async #step(candidate: Candidate): Promise<boolean> {
    const found = await this.#readSnapshot(candidate);
    const { memberList, statuses } = found;
    if (this.#sawOutage && statuses.length > 0 && statuses.every(isOverdue)) {
      if (await this.#commit(leaseExtension(found))) this.#sawOutage = false;
      return false;
    }
    this.#sawOutage = false;

    const self = this.#selfIn(memberList);
    const leaving = new Map<Member, LeaveReason>();
    for (const memberStatus of statuses) if (!isLive(memberStatus)) leaving.set(memberStatus.member, 'expired');
    const holdsLease = self !== undefined && !leaving.has(self);
    // A node of the first release joins behind the drained ones, and leaves them where they are.
    const isSettled = leaving.size === 0 && misranked(memberList.members).length === 0;
    if (holdsLease && !this.#leaving && isSettled && memberList.term >= this.#knownTerm && !found.lacksTerm) {
      this.#adopt(found);
      return this.#commit(renewal(self, this.#status()));
    }
    if (!self) this.#adopt(found);
    if (!self && this.#leaving) return true;

    const drained_at = self ? self.drained_at : this.#drainedAt;
    const joining = holdsLease || this.#leaving ? undefined : { ...candidate, drained_at };
    if (joining && !this.#conflicts?.isClear(statuses)) return true;
    const sameAddress = memberList.members.find(({ id }) => id === candidate.id);
    if (sameAddress && this.#leaving) leaving.set(sameAddress, 'stopped');
    else if (sameAddress && joining && !leaving.has(sameAddress)) leaving.set(sameAddress, 'restarted');
    const change = { leaving, joining, knownTerm: this.#knownTerm, now: this.#store.now() };
    if (await this.#commit(changeCommit(found, change, this.#status())))
      await this.#store.publish(HINT_CHANNEL, 'members');
    return false;
  }

  /** A follower watches only itself and the master, so the store's load grows linearly with the cluster. */
  async #readSnapshot(candidate: Candidate): Promise<Snapshot> {
    const startedAt = performance.now();
    const few = await readSnapshot(this.#store, this.#last, (memberList) => {
      const [master] = memberList.members;
      const self = this.#selfIn(memberList);
      return master && self && self !== master && misranked(memberList.members).length === 0
        ? [master, self]
        : memberList.members;
    });
    this.#sawOutage ||= performance.now() - startedAt > candidate.heartbeat_ms / 2;
    const isRoutine = !this.#sawOutage && !this.#leaving && few.statuses.every(isLive);
    return isRoutine || few.statuses.length === few.memberList.members.length ? few : readSnapshot(this.#store, few);
  }

  /** If a lease expires before the next heartbeat, the refresh comes at its expiry. */
  #untilNextRefresh(untilBeatMs: number): number {
    const others = this.#last.statuses.filter(({ member }) => member !== this.self);
    return Math.max(1, Math.min(untilBeatMs, ...others.map(({ leaseMs = 0 }) => leaseMs + 1)));
  }

  #adopt(found: Snapshot): void {
    const before = this.#last;
    this.#last = found;
    this.#knownTerm = Math.max(this.#knownTerm, found.memberList.term);
    if (found.text === before.text) return;
    if (this.self) this.#drainedAt = this.self.drained_at;
    const newcomers = found.memberList.members.filter(
      ({ run }) => !this.#selfIn(before.memberList) || !before.memberList.members.some((known) => known.run === run),
    );
    const warning = this.self && loopbackWarning(this.self, newcomers);
    if (warning) this.#logger.warn({}, warning);
    this.emit('change');
  }

  #setError(error: ConclaveError | undefined): void {
    const before = this.#error;
    this.#error = error;
    if (error?.code === before?.code) return;
    // Before the first join, a setup error is thrown to the caller of `join` instead.
    const isReported = this.#sequence > 0 || error?.code === 'store_unavailable';
    if (error && isReported) this.#logger.error({ code: error.code }, error.message);
    if (!error) this.#logger.info({}, `Reconnected to ${this.#store.address}`);
    this.emit('change');
  }

  #selfIn({ members }: MemberList): Member | undefined {
    return members.find(({ run }) => run === this.#candidate?.run);
  }

  #status(): Heartbeat {
    return { format: 1, sequence: ++this.#sequence, applied: this.#applied(), activity: this.activity };
  }

  async #commit(commit: Commit): Promise<boolean> {
    return (await this.#store.commit(commit)).ok;
  }
}
