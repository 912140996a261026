// Which node to try first, and whether it is known to respond.

const MAX_NODES = 100;
/** A node that responded this recently is sent a request with no probe first. */
const TRUSTED_MS = 5000;

function baseOf(text: string, at: number): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // The text is not quoted, since it may hold a password.
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash)
    throw new TypeError(`urls[${at}]: expected an address such as http://10.0.0.5:8080`);
  return url.origin + url.pathname.replace(/(\/tyk)?\/*$/, '');
}

export class Nodes {
  /** The one that responded last comes first, and the one that failed or is leaving comes last. */
  #urls: readonly string[];
  readonly #respondedAt = new Map<string, number>();

  constructor(urls: readonly string[]) {
    if (!Array.isArray(urls) || urls.length === 0 || urls.length > MAX_NODES)
      throw new TypeError(`urls: expected a list of 1 to ${MAX_NODES} addresses`);
    this.#urls = [...new Set(urls.map(baseOf))];
  }

  get urls(): readonly string[] {
    return this.#urls;
  }

  isTrusted(url: string): boolean {
    return performance.now() - (this.#respondedAt.get(url) ?? -Infinity) < TRUSTED_MS;
  }

  responded(url: string): void {
    this.#respondedAt.set(url, performance.now());
    if (this.#urls[0] !== url) this.#urls = [url, ...this.#urls.filter((each) => each !== url)];
  }

  avoid(url: string): void {
    if (!this.#urls.includes(url)) return;
    this.#respondedAt.delete(url);
    this.#urls = [...this.#urls.filter((each) => each !== url), url];
  }
}
