import type { JsonObject } from '@conclave/core';

/** What a conversion could not keep. */
export interface Note {
  /** `lost`: a rule is missing or weaker. `differs`: a client could notice, but no check is gone. */
  readonly kind: 'lost' | 'differs';
  readonly message: string;
}

export interface Converted {
  readonly document: JsonObject;
  readonly notes: readonly Note[];
}

export class Notes {
  readonly #byMessage = new Map<string, Note>();

  get all(): Note[] {
    return [...this.#byMessage.values()].sort((a, b) => b.kind.localeCompare(a.kind));
  }

  lost(message: string): void {
    this.#byMessage.set(message, { kind: 'lost', message });
  }

  differs(message: string): void {
    this.#byMessage.set(message, { kind: 'differs', message });
  }
}

/** Leaves out the fields that are undefined. */
export function given(fields: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

export const isEmpty = (fields: JsonObject): boolean => Object.keys(fields).length === 0;
