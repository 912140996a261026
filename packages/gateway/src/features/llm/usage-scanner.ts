import { isJsonObject, type JsonObject } from '@conclave/core';

const MAX_USAGE_LENGTH = 64 * 1024;
const LONGEST_NAME = 'service_tier'.length;
/** No field has one of these names, so a string like this after `service_tier` is its value. */
const SERVICES = ['default', 'flex', 'scale', 'priority'];
/** The events of a stream have their usage in one of these. */
const HOLDERS = ['response', 'message'];
const STRUCTURE = /["{}[\]]/g;
const IN_STRING = /["\\]/g;

/**
 * Finds `usage` at the top of a JSON text that comes in pieces, and keeps nothing else: a response with embeddings may
 * have a hundred megabytes. What a model writes is inside a string or deeper down, and so is never taken for it.
 */
export class UsageScanner {
  usage: JsonObject | undefined;
  /** The `service_tier` beside it. */
  service: string | undefined;
  #depth = 0;
  #inString = false;
  #isEscaped = false;
  /** The start of the last string, which before a bracket is a name. */
  #name = '';
  #nameBefore = '';
  #holder = '';
  /** The text of `usage` so far, and the depth outside it. */
  #captured: string | undefined;
  #capturedAt = 0;

  add(text: string): void {
    let [at, start] = [0, 0];
    while (at < text.length) {
      if (this.#inString) {
        at = this.#readString(text, at);
        continue;
      }
      STRUCTURE.lastIndex = at;
      if (!STRUCTURE.test(text)) break;
      at = STRUCTURE.lastIndex;
      const mark = text[at - 1];
      if (mark === '"') [this.#inString, this.#nameBefore, this.#name] = [true, this.#name, ''];
      else if (mark === '{' || mark === '[') {
        if (this.#enter(mark)) start = at - 1;
      } else if (--this.#depth === this.#capturedAt && this.#captured !== undefined)
        this.#finish(text.slice(start, at));
    }
    if (this.#captured !== undefined)
      this.#captured = this.#captured.length < MAX_USAGE_LENGTH ? this.#captured + text.slice(start) : undefined;
  }

  #readString(text: string, at: number): number {
    IN_STRING.lastIndex = this.#isEscaped ? at + 1 : at;
    const end = IN_STRING.test(text) ? IN_STRING.lastIndex - 1 : text.length;
    this.#isEscaped = text[end] === '\\';
    this.#inString = text[end] !== '"';
    const named = this.#isEscaped ? end + 1 : end;
    if (this.#name.length <= LONGEST_NAME) this.#name += text.slice(at, Math.min(named, at + LONGEST_NAME + 1));
    const isService = !this.#inString && this.#nameBefore === 'service_tier' && SERVICES.includes(this.#name);
    if (isService && this.#isInPlace(this.#depth)) this.service = this.#name;
    return end + 1;
  }

  #isInPlace(depth: number): boolean {
    return depth === 1 || (depth === 2 && HOLDERS.includes(this.#holder));
  }

  /** True where `usage` starts. */
  #enter(mark: string): boolean {
    const depth = this.#depth++;
    if (depth === 1) this.#holder = mark === '{' ? this.#name : '';
    if (mark !== '{' || this.#name !== 'usage' || !this.#isInPlace(depth) || this.#captured !== undefined) return false;
    [this.#captured, this.#capturedAt] = ['', depth];
    return true;
  }

  #finish(rest: string): void {
    const text = this.#captured + rest;
    this.#captured = undefined;
    try {
      const usage: unknown = text.length <= MAX_USAGE_LENGTH && JSON.parse(text);
      if (isJsonObject(usage)) this.usage = usage;
    } catch {
      // The request counts as one whose usage was not reported.
    }
  }
}
