import type { AddressRange } from '@conclave/core';

export interface AddressLists {
  /** An empty list allows every address. */
  readonly allowed: readonly AddressRange[];
  readonly blocked: readonly AddressRange[];
}

export interface Cors {
  /** In lower case; each may hold one `*`. */
  readonly origins: readonly string[];
  readonly methods: readonly string[];
  /** In lower case; `*` stands for any. */
  readonly headers: readonly string[];
  readonly exposedHeaders: readonly string[];
  readonly credentials: boolean;
  /** 0 leaves it to the browser, and less forbids keeping a preflight's answer. */
  readonly maxAgeSeconds: number;
}

/** What a request meets before anything else. */
export interface Guards {
  readonly addresses: AddressLists | undefined;
  readonly cors: Cors | undefined;
  /** An OPTIONS request goes to the upstream as it is, with no key. */
  readonly passesOptions: boolean;
}
