import type { AnswerHead } from '@conclave/core';
import { HeaderList } from '../message/header-list.ts';
import { answerLinesToRelay } from '../message/hop-by-hop.ts';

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
  readonly #added = new HeaderList([]);
  readonly #dropped: string[] = [];
  #previews: ((head: AnswerHead) => void)[] | undefined;
  #hooks: ((head: AnswerHead) => void)[] | undefined;

  set(name: string, value: string): void {
    this.#added.setHeader(name, value);
    this.#dropped.push(name.toLowerCase());
  }

  remove(name: string): void {
    this.#added.removeHeader(name);
    this.#dropped.push(name);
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
    for (const name of this.#dropped) head.removeHeader(name);
    lines.push(...this.#added.lines);
    if (this.#hooks) for (const hook of this.#hooks) hook(head);
    return answerLinesToRelay(lines);
  }
}
