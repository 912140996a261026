import type { ResponseHead } from '@conclave/core';
import { fieldValue, foldedName, HeaderList, isNamed } from '../message/header-list.ts';
import { answerLinesToRelay, isRelayed } from '../message/hop-by-hop.ts';

class EditableHead extends HeaderList implements ResponseHead {
  readonly status: number;
  readonly fromUpstream: boolean;

  constructor(lines: string[], status: number, fromUpstream: boolean) {
    super(lines);
    this.status = status;
    this.fromUpstream = fromUpstream;
  }
}

/** What stages want done to the head of an answer that is yet to come. */
export class AnswerEdits {
  /** A name in lower case, the name as given, and the value. The name loses the lines that the answer comes with. */
  readonly #edits: (string | undefined)[] = [];
  #previews: ((head: ResponseHead) => void)[] | undefined;
  #hooks: ((head: ResponseHead) => void)[] | undefined;

  set(name: string, value: string | number): void {
    const checked = typeof value === 'number' ? `${value}` : fieldValue(name, value);
    this.#edit(foldedName(name), name, isRelayed(name) ? checked : undefined);
  }

  remove(name: string): void {
    this.#edit(name, name, undefined);
  }

  hook(hook: (head: ResponseHead) => void): void {
    this.#hooks ??= [];
    this.#hooks.push(hook);
  }

  preview(hook: (head: ResponseHead) => void): void {
    this.#previews ??= [];
    this.#previews.push(hook);
  }

  apply(status: number, lines: string[], fromUpstream: boolean): string[] {
    const edits = this.#edits;
    const head = (this.#previews || this.#hooks) && new EditableHead(lines, status, fromUpstream);
    if (head && fromUpstream && this.#previews) for (const hook of this.#previews) hook(head);
    for (let at = lines.length - 2; at >= 0; at -= 2) if (this.#placeOf(lines[at] as string) >= 0) lines.splice(at, 2);
    for (let at = 0; at < edits.length; at += 3) {
      const value = edits[at + 2];
      if (value !== undefined) lines.push(edits[at + 1] as string, value);
    }
    if (head && this.#hooks) for (const hook of this.#hooks) hook(head);
    return head ? answerLinesToRelay(lines) : lines;
  }

  #edit(folded: string, name: string, value: string | undefined): void {
    const earlier = this.#placeOf(folded);
    if (earlier >= 0) this.#edits.splice(earlier, 3);
    this.#edits.push(folded, name, value);
  }

  #placeOf(name: string): number {
    const edits = this.#edits;
    for (let at = 0; at < edits.length; at += 3) if (isNamed(name, edits[at] as string)) return at;
    return -1;
  }
}
