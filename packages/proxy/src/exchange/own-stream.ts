import type { ProxyResponse } from './response.ts';

/** Sends a body that the gateway produces, no faster than the client reads. It stands where an upstream would. */
export class OwnStream {
  readonly upstream = undefined;
  readonly target = undefined;
  readonly upstreamMs = undefined;
  #onDrain: (() => void) | undefined;

  async send(response: ProxyResponse, body: AsyncIterable<Uint8Array>): Promise<void> {
    for await (const chunk of body) {
      if (chunk.length > 0 && !response.write(chunk)) await new Promise<void>((resolve) => (this.#onDrain = resolve));
      if (response.state !== 'streaming') return;
    }
    response.end(undefined);
  }

  progressed(): void {}

  resume(): void {
    this.#onDrain?.();
  }

  cancel(): void {
    this.#onDrain?.();
  }
}
