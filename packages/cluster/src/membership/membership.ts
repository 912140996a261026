import { EventEmitter, once } from 'node:events';
import { ConclaveError, coalesce, hasCode, type Logger, messageOf, type Position } from '@conclave/core';
import type { Check, Commit, Store } from '@conclave/store';
import { HINT_CHANNEL } from '../names.ts';
import { amnesty, fenceOf, renewal, turnoverCommit } from './commits.ts';
import type { Candidate, LeaveReason, Member, Roster } from './roster.ts';
import { ClashWatch, loopbackWarning } from './setup.ts';
import { isLive, isOverdue, NO_SURVEY, type Sighting, type Status, type Survey, survey } from './survey.ts';

export interface MembershipOptions {
  readonly store: Store;
  readonly logger: Logger;
  applied(): Position;
}

interface Signals {
  /** The roster, or this node's place in it, has changed. */
  change: [];
  /** The store has answered a beat. */
  beat: [];
}

const RETRY_MS = 100;
/** A commit loses only to another node's, so this many rounds see a crowd of newcomers in. */
const MAX_ROUNDS = 50;

/** Holds this node's lease, and keeps the roster true to the leases of the others. */
export class Membership extends EventEmitter<Signals> {
  readonly #store: Store;
  readonly #logger: Logger;
  readonly #applied: () => Position;
  #candidate: Candidate | undefined;
  #clashes: ClashWatch | undefined;
  #last: Survey = NO_SURVEY;
  #knownTerm = 0;
  #sequence = 0;
  #fault: ConclaveError | undefined;
  #sawOutage = false;
  #timer: NodeJS.Timeout | undefined;
  #leaving = false;

  /** Beats now, without waiting for the timer. Never rejects: a failure shows in `fault`. */
  readonly refresh = coalesce(() => this.#beat());

  constructor({ store, logger, applied }: MembershipOptions) {
    super();
    this.setMaxListeners(0);
    this.#store = store;
    this.#logger = logger;
    this.#applied = applied;
  }

  /** As of the last beat. */
  get memberList(): Roster {
    return this.#last.roster;
  }

  get self(): Member | undefined {
    return this.#selfIn(this.memberList);
  }

  /** Why the last beat failed. */
  get error(): ConclaveError | undefined {
    return this.#fault;
  }

  /** The term and the checks for a master's commit, if this node believes that it is master. The store decides. */
  get authority(): { readonly term: number; readonly fence: readonly Check[] } | undefined {
    const { self, memberList } = this;
    const isMaster = self !== undefined && self === memberList.members[0] && !this.#leaving;
    return isMaster ? { term: memberList.term, fence: fenceOf(memberList, self) } : undefined;
  }

  /** Resolves once this node is a member. `afterOutage` says that it had to wait for the store. */
  async join(candidate: Candidate, afterOutage: boolean, signal?: AbortSignal): Promise<void> {
    this.#candidate = candidate;
    this.#clashes = new ClashWatch(candidate);
    this.#sawOutage = afterOutage;
    this.#store.subscribe(HINT_CHANNEL, (message) => message === 'events' || void this.refresh());
    void this.refresh();
    while (!this.self) {
      await once(this, 'change', { signal });
      if (hasCode(this.#fault, 'wrong_setup', 'unknown_format')) throw this.#fault;
    }
  }

  /** Drops the lease and, if this node is master, hands over in the same commit. */
  async leave(): Promise<void> {
    this.#leaving = true;
    await this.refresh();
  }

  /** Every member, read from the store now. */
  async memberStatuses(): Promise<[Roster, readonly Sighting[]]> {
    const { roster, sightings, text } = await survey(this.#store, this.#last);
    if (text !== this.#last.text) void this.refresh();
    return [roster, sightings];
  }

  async #beat(): Promise<void> {
    const candidate = this.#candidate;
    if (!candidate) return;
    clearTimeout(this.#timer);
    const startedAt = performance.now();
    let nextMs = RETRY_MS;
    try {
      for (let round = 0; round < MAX_ROUNDS && !(await this.#step(candidate)); round++);
      this.#setFault(undefined);
      if (this.self) nextMs = this.#untilNextLook(candidate.heartbeat_ms - (performance.now() - startedAt));
      this.emit('beat');
    } catch (error) {
      this.#sawOutage ||= hasCode(error, 'store_unavailable');
      this.#setFault(error instanceof ConclaveError ? error : new ConclaveError('internal_error', messageOf(error)));
    }
    if (!this.#leaving) this.#timer = setTimeout(() => void this.refresh(), nextMs);
  }

  /** Reads, then makes at most one commit. Returns whether nothing is left to do. */
  async #step(candidate: Candidate): Promise<boolean> {
    const found = await this.#survey(candidate);
    const { roster, sightings } = found;
    if (this.#sawOutage && sightings.length > 0 && sightings.every(isOverdue)) {
      if (await this.#commit(amnesty(found))) this.#sawOutage = false;
      return false;
    }
    this.#sawOutage = false;

    const self = this.#selfIn(roster);
    const leaving = new Map<Member, LeaveReason>();
    for (const sighting of sightings) if (!isLive(sighting)) leaving.set(sighting.member, 'expired');
    const holdsLease = self !== undefined && !leaving.has(self);
    if (holdsLease && !this.#leaving && leaving.size === 0 && roster.term >= this.#knownTerm && !found.lacksTerm) {
      this.#adopt(found);
      return this.#commit(renewal(self, this.#status()));
    }
    if (!self) this.#adopt(found);
    if (!self && this.#leaving) return true;

    const joining = holdsLease || this.#leaving ? undefined : candidate;
    if (joining && !this.#clashes?.isClear(sightings)) return true;
    const namesake = roster.members.find(({ id }) => id === candidate.id);
    if (namesake && this.#leaving) leaving.set(namesake, 'stopped');
    else if (namesake && joining && !leaving.has(namesake)) leaving.set(namesake, 'restarted');
    const turnover = { leaving, joining, knownTerm: this.#knownTerm, now: this.#store.now() };
    if (await this.#commit(turnoverCommit(found, turnover, this.#status())))
      await this.#store.publish(HINT_CHANNEL, 'members');
    return false;
  }

  /** A follower watches only itself and the master, so the store's load grows in line with the number of nodes. */
  async #survey(candidate: Candidate): Promise<Survey> {
    const startedAt = performance.now();
    const few = await survey(this.#store, this.#last, (roster) => {
      const [master] = roster.members;
      const self = this.#selfIn(roster);
      return master && self && self !== master ? [master, self] : roster.members;
    });
    this.#sawOutage ||= performance.now() - startedAt > candidate.heartbeat_ms / 2;
    const isRoutine = !this.#sawOutage && !this.#leaving && few.sightings.every(isLive);
    return isRoutine || few.sightings.length === few.roster.members.length ? few : survey(this.#store, few);
  }

  /** A lease that is due to expire before the next beat is looked at right then. */
  #untilNextLook(untilBeatMs: number): number {
    const others = this.#last.sightings.filter(({ member }) => member !== this.self);
    return Math.max(1, Math.min(untilBeatMs, ...others.map(({ leaseMs = 0 }) => leaseMs + 1)));
  }

  #adopt(found: Survey): void {
    const before = this.#last;
    this.#last = found;
    this.#knownTerm = Math.max(this.#knownTerm, found.roster.term);
    if (found.text === before.text) return;
    const newcomers = found.roster.members.filter(
      ({ run }) => !this.#selfIn(before.roster) || !before.roster.members.some((known) => known.run === run),
    );
    const warning = this.self && loopbackWarning(this.self, newcomers);
    if (warning) this.#logger.warn({}, warning);
    this.emit('change');
  }

  #setFault(fault: ConclaveError | undefined): void {
    const before = this.#fault;
    this.#fault = fault;
    if (fault?.code === before?.code) return;
    // Before the first join, a fault of the setup is thrown to whoever starts the node.
    const isReported = this.#sequence > 0 || fault?.code === 'store_unavailable';
    if (fault && isReported) this.#logger.error({ code: fault.code }, fault.message);
    if (!fault) this.#logger.info({}, `In touch with ${this.#store.address} again`);
    this.emit('change');
  }

  #selfIn({ members }: Roster): Member | undefined {
    return members.find(({ run }) => run === this.#candidate?.run);
  }

  #status(): Status {
    return { format: 1, sequence: ++this.#sequence, applied: this.#applied() };
  }

  async #commit(commit: Commit): Promise<boolean> {
    return (await this.#store.commit(commit)).ok;
  }
}
