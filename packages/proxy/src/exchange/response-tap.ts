/** Copies a response's body as it passes, and gives up once it is too long. */
export class ResponseTap {
  readonly #receive: (body: Uint8Array) => void;
  #room: number;
  #chunks: Uint8Array[] | undefined = [];

  constructor(maxBytes: number, receive: (body: Uint8Array) => void) {
    this.#room = maxBytes;
    this.#receive = receive;
  }

  take(chunk: Uint8Array): void {
    this.#room -= chunk.length;
    if (this.#room < 0) this.#chunks = undefined;
    this.#chunks?.push(chunk);
  }

  complete(): void {
    if (this.#chunks) this.#receive(Buffer.concat(this.#chunks));
  }
}
