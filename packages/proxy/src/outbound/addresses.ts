import type { LookupAddress } from 'node:dns';
import type { LookupFunction } from 'node:net';

export type Resolve = (hostname: string) => Promise<LookupAddress[]>;

function fingerprint(addresses: readonly LookupAddress[]): string {
  return String(addresses.map(({ address }) => address).sort());
}

/** The addresses of one name. Lookups are shared, and the last good answer outlives a failing resolver. */
export class Addresses {
  readonly #hostname: string;
  readonly #resolve: Resolve;
  readonly #changed: () => void;
  #known: LookupAddress[] | undefined;
  #pending: Promise<LookupAddress[]> | undefined;
  #turn = 0;

  constructor(hostname: string, resolve: Resolve, changed: () => void) {
    this.#hostname = hostname;
    this.#resolve = resolve;
    this.#changed = changed;
  }

  /** For `net.connect` with `autoSelectFamily`, which tries the addresses in order. Each call starts one further on. */
  readonly lookup: LookupFunction = (_hostname, _options, done) => {
    Promise.resolve(this.#known ?? this.#ask()).then(
      (all) => {
        const preferred = all.filter(({ family }) => family === all[0]?.family);
        const first = preferred[this.#turn++ % preferred.length] as LookupAddress;
        done(null, [first, ...all.filter((other) => other !== first)]);
      },
      (error) => done(error, []),
    );
  };

  refresh(): void {
    if (this.#known) this.#ask().catch(() => {});
  }

  #ask(): Promise<LookupAddress[]> {
    this.#pending ??= this.#resolve(this.#hostname)
      .then((found) => this.#learn(found))
      .finally(() => {
        this.#pending = undefined;
      });
    return this.#pending;
  }

  #learn(found: LookupAddress[]): LookupAddress[] {
    if (found.length === 0) throw Object.assign(new Error(`${this.#hostname} has no address`), { code: 'ENOTFOUND' });
    const before = this.#known;
    this.#known = found;
    if (before && fingerprint(before) !== fingerprint(found)) this.#changed();
    return found;
  }
}
