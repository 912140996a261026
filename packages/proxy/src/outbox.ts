import { Draft } from './draft.ts';

export interface Sender {
  send(): void;
  /** Called once every sender of the turn has sent. */
  sent?(): void;
}

/**
 * Holds the writes of one turn of the event loop until its end. A run of writes wakes the other side once, where
 * writes between other work would each do so.
 */
export class Outbox {
  /** For its senders, each of which sends what it has drafted before it returns. */
  readonly draft = new Draft();
  #senders: Sender[] = [];

  post(sender: Sender): void {
    if (this.#senders.push(sender) === 1) setImmediate(this.#send);
  }

  readonly #send = (): void => {
    const senders = this.#senders;
    this.#senders = [];
    for (const sender of senders) sender.send();
    for (const sender of senders) sender.sent?.();
  };
}
