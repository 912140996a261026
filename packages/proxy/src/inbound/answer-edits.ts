import type { AnswerHead } from '@conclave/core';
import { fieldValue, HeaderList, isNamed } from '../message/header-list.ts';
import { answerLinesToRelay, isRelayed } from '../message/hop-by-hop.ts';

class EditableHead extends HeaderList implements AnswerHead {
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
  /** In lower case. Each loses the lines that the answer comes with. */
  readonly #names: string[] = [];
  readonly #added = new HeaderList([]);
  #previews: ((head: AnswerHead) => void)[] | undefined;
  #hooks: ((head: AnswerHead) => void)[] | undefined;

  set(name: string, value: string): void {
    const checked = fieldValue(name, value);
    this.remove(name.toLowerCase());
    if (isRelayed(name)) this.#added.lines.push(name, checked);
  }

  remove(name: string): void {
    if (this.#names.includes(name)) this.#added.removeHeader(name);
    else this.#names.push(name);
  }

  hook(hook: (head: AnswerHead) => void): void {
    this.#hooks ??= [];
    this.#hooks.push(hook);
  }

  preview(hook: (head: AnswerHead) => void): void {
    this.#previews ??= [];
    this.#previews.push(hook);
  }

  apply(status: number, lines: string[], fromUpstream: boolean): string[] {
    const head = new EditableHead(lines, status, fromUpstream);
    if (fromUpstream && this.#previews) for (const hook of this.#previews) hook(head);
    for (let at = lines.length - 2; at >= 0; at -= 2) if (this.#isEdited(lines[at] as string)) lines.splice(at, 2);
    for (const text of this.#added.lines) lines.push(text);
    if (this.#hooks) for (const hook of this.#hooks) hook(head);
    return this.#hooks || this.#previews ? answerLinesToRelay(lines) : lines;
  }

  #isEdited(sent: string): boolean {
    for (const name of this.#names) if (isNamed(sent, name)) return true;
    return false;
  }
}
