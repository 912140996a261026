import type { LookupAddress } from 'node:dns';
import { isIP } from 'node:net';

export type Resolve = (hostname: string) => Promise<LookupAddress[]>;

function fingerprint(addresses: readonly LookupAddress[]): string {
  return String(addresses.map(({ address }) => address).sort());
}

/** The addresses of one host name. Lookups are shared, and the last good result is kept if the resolver fails. */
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

  /** The addresses in the order to try them, alternating IPv6 and IPv4. Each call rotates the list by one. */
  async ordered(): Promise<string[]> {
    if (isIP(this.#hostname)) return [this.#hostname];
    const all = this.#known ?? (await this.#ask());
    const preferred = all.filter(({ family }) => family === all[0]?.family);
    const others = all.filter((each) => !preferred.includes(each));
    const first = this.#turn++ % preferred.length;
    const ordered = preferred.flatMap((_, at) => [preferred[(first + at) % preferred.length], others[at]]);
    return [...ordered, ...others.slice(preferred.length)].flatMap((each) => each?.address ?? []);
  }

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
