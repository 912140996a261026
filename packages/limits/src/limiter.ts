import type { Verdict } from '@conclave/store';
import { type Application, Judge, type JudgeOptions } from './judge.ts';
import type { LimitCallback, LimitCheck } from './ticket.ts';

const MAX_CLAIMS_AT_ONCE = 512;
export const MAX_WAITING = 20_000;

export type LimiterOptions = JudgeOptions;

/** The requests of one turn that have the same ticket. */
interface Group extends Application {
  count: number;
  readonly applicants: LimitCallback[];
}

function tell(applicant: LimitCallback, place: number, verdict: Verdict): void {
  if (verdict.outcome === 'stale') applicant.stale();
  else if (verdict.outcome === 'unavailable') applicant.unavailable();
  else if (place < verdict.granted) applicant.admitted(verdict.balances, verdict.granted - place - 1);
  else applicant.rejected(verdict.balances);
}

/** Takes all the requests of one turn of the event loop to the store in one call. */
export class Limiter {
  readonly #options: LimiterOptions;
  readonly #judge: Judge;
  #turn = new Map<LimitCheck, Group>();
  #waiting = 0;

  constructor(options: LimiterOptions) {
    this.#options = options;
    this.#judge = new Judge(options);
  }

  admit(ticket: LimitCheck, applicant: LimitCallback): void {
    if (this.#waiting >= MAX_WAITING) {
      applicant.unavailable();
      return;
    }
    this.#waiting++;
    if (this.#turn.size === 0) setImmediate(this.#flush);
    const alike = this.#turn.get(ticket);
    if (alike) alike.count = alike.applicants.push(applicant);
    else {
      const { preconditions, limits, offline } = ticket;
      this.#turn.set(ticket, { preconditions, limits, offline, count: 1, applicants: [applicant] });
    }
  }

  /** Call it before the store is closed. */
  close(): Promise<void> {
    return this.#judge.close();
  }

  readonly #flush = (): void => {
    const groups = [...this.#turn.values()];
    this.#turn = new Map();
    while (groups.length > 0) void this.#send(groups.splice(0, MAX_CLAIMS_AT_ONCE));
  };

  async #send(groups: readonly Group[]): Promise<void> {
    const verdicts = await this.#judge.judge(groups);
    groups.forEach(({ applicants }, at) => {
      this.#waiting -= applicants.length;
      for (let place = 0; place < applicants.length; place++) {
        try {
          tell(applicants[place] as LimitCallback, place, verdicts[at] as Verdict);
        } catch (error) {
          this.#options.logger.error({ err: error }, 'A request failed after it was judged');
        }
      }
    });
  }
}
