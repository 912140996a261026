/** Headers as the proxy holds them. Names are looked up in lower case. */
export interface Fields {
  /** A name, its value, the next name, and so on. */
  rawHeaders(): readonly string[];
  setHeader(name: string, value: string): void;
  addHeader(name: string, value: string): void;
  removeHeader(name: string): void;
}

/** What a hook may change is closed when the hook ends. */
export interface Guard {
  /** Throws if it is too late for a change. */
  requireOpen(): void;
}

/** As text or as JSON, a promise would pass for a value: `[object Promise]`, or `{}`. */
export function awaited<Value>(value: Value): Value {
  if (value instanceof Promise) throw new TypeError('A promise was given in place of its value; add await');
  return value;
}

/** The web's `Headers`, as a view. A real one would copy every header, for each hook of each request. */
export class HeadersView {
  readonly #fields: Fields;
  readonly #guard: Guard;

  constructor(fields: Fields, guard: Guard) {
    this.#fields = fields;
    this.#guard = guard;
  }

  get(name: string): string | null {
    const lowerName = name.toLowerCase();
    return this.#valuesOf(lowerName)?.join(lowerName === 'cookie' ? '; ' : ', ') ?? null;
  }

  has(name: string): boolean {
    return this.#valuesOf(name.toLowerCase()) !== undefined;
  }

  getSetCookie(): string[] {
    return this.#valuesOf('set-cookie') ?? [];
  }

  set(name: string, value: string): void {
    this.#guard.requireOpen();
    this.#fields.setHeader(name, String(awaited(value)).trim());
  }

  append(name: string, value: string): void {
    this.#guard.requireOpen();
    this.#fields.addHeader(name, String(awaited(value)).trim());
  }

  delete(name: string): void {
    this.#guard.requireOpen();
    this.#fields.removeHeader(name.toLowerCase());
  }

  /** In order of name, with each `Set-Cookie` apart. */
  entries(): IterableIterator<[string, string]> {
    const names = this.#fields.rawHeaders().flatMap((name, at) => (at % 2 === 0 ? name.toLowerCase() : []));
    return [...new Set(names)]
      .sort()
      .flatMap((name) =>
        (name === 'set-cookie' ? this.getSetCookie() : [this.get(name) as string]).map((value): [string, string] => [
          name,
          value,
        ]),
      )
      .values();
  }

  keys(): IterableIterator<string> {
    return Array.from(this, ([name]) => name).values();
  }

  values(): IterableIterator<string> {
    return Array.from(this, ([, value]) => value).values();
  }

  forEach(visit: (value: string, name: string, headers: this) => void, self?: unknown): void {
    for (const [name, value] of this) visit.call(self, value, name, this);
  }

  [Symbol.iterator](): IterableIterator<[string, string]> {
    return this.entries();
  }

  #valuesOf(lowerName: string): string[] | undefined {
    const raw = this.#fields.rawHeaders();
    let values: string[] | undefined;
    for (let at = 0; at < raw.length; at += 2) {
      const name = raw[at] as string;
      if (name.length !== lowerName.length || name.toLowerCase() !== lowerName) continue;
      values ??= [];
      values.push(raw[at + 1] as string);
    }
    return values;
  }
}
