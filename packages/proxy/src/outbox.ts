export interface Sender {
  send(): void;
}

/**
 * Holds the writes of one turn of the event loop until its end. A run of writes wakes the other side once, where
 * writes between other work would each do so.
 */
export class Outbox {
  #senders: Sender[] = [];

  post(sender: Sender): void {
    if (this.#senders.push(sender) === 1) setImmediate(this.#send);
  }

  readonly #send = (): void => {
    const senders = this.#senders;
    this.#senders = [];
    for (const sender of senders) sender.send();
  };
}
