import type { Check, Store } from '@conclave/store';
import { TERM } from '../names.ts';
import { newRunId } from '../records/request-id.ts';

/** One term of this node's as master. */
export interface MasterTerm {
  readonly term: number;
  readonly node: string;
  /** Aborts when this node learns that the term has ended. */
  readonly signal: AbortSignal;
  /** Asks the store that holds the election whether the term still stands. */
  isCurrent(): Promise<boolean>;
}

/** The copy of a term in the traffic store, which every commit of the purge checks. */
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
   * A term that stands after the copy was read is later than the copy. That holds even where the election's store was
   * emptied and its terms began again, so the numbers are not compared.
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
