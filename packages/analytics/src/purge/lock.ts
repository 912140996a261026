import type { Check, Store } from '@conclave/store';
import { TERM } from '../names.ts';
import { newRunId } from '../records/request-id.ts';

/** One term in which this node is master. */
export interface MasterTerm {
  readonly term: number;
  readonly node: string;
  /** Aborts when this node learns that the term has ended. */
  readonly signal: AbortSignal;
  /** Asks the coordination store whether the term is still current. */
  isCurrent(): Promise<boolean>;
}

/** A copy of the term in the traffic store. Every commit of the purge checks the copy, as its fence. */
export class PurgeLock {
  readonly fence: Check;
  readonly #store: Store;
  readonly #masterTerm: MasterTerm;

  constructor(store: Store, masterTerm: MasterTerm) {
    this.fence = { key: TERM, value: `${masterTerm.term} ${newRunId()}` };
    this.#store = store;
    this.#masterTerm = masterTerm;
  }

  /**
   * Takes the lock if the term is still current after the stored copy was read, which proves that the copy is older.
   * Term numbers are not compared, since they restart if the coordination store is emptied.
   */
  async hold(): Promise<boolean> {
    const { key, value = '' } = this.fence;
    const [copy] = await this.#store.read([key]);
    if (copy?.value === value) return true;
    if (this.#masterTerm.signal.aborted || !(await this.#masterTerm.isCurrent())) return false;
    const checks = [{ key, value: copy?.value }];
    return (await this.#store.commit({ checks, writes: [{ op: 'set', key, value }] })).ok;
  }
}
