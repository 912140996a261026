import type { Body, Message } from '../types.ts';
import { awaited, type Fields, type Guard, HeadersView } from './headers.ts';

/** A request or a response, as whoever runs the plugin holds it. */
export interface HostMessage {
  readonly fields: Fields;
  /** The whole body, decoded. */
  read(): Promise<Uint8Array>;
  /** The present body, decoded. Nothing is read until the first chunk is asked for. */
  stream(): AsyncIterable<Uint8Array>;
  parseJson(text: string): unknown;
}

/** A body that a plugin has made. The chunks of a stream are not checked yet. */
export type NewBody = Uint8Array | AsyncIterable<unknown>;

const JSON_TYPE = /^[^;]*[/+]json\s*(;|$)/i;

export function bytesOf(chunk: unknown): Uint8Array {
  if (typeof chunk === 'string') return Buffer.from(chunk);
  if (chunk instanceof Uint8Array) return chunk;
  if (chunk instanceof ArrayBuffer) return new Uint8Array(chunk);
  throw new TypeError('A body must be text, bytes or a stream of them; for an object use setJson');
}

function newBodyOf(body: Body): NewBody {
  if (body === null) return new Uint8Array();
  return typeof body === 'object' && Symbol.asyncIterator in body ? body : bytesOf(body);
}

/** A body as one call of a hook sees it. A new one is kept here until the hook has ended well. */
export class MessageView implements Message {
  readonly #host: HostMessage;
  readonly #guard: Guard;
  #headers: HeadersView | undefined;
  #newBody: NewBody | undefined;
  #stream: ReadableStream<Uint8Array> | undefined;
  #original: ReadableStream<Uint8Array> | undefined;
  #wasPulled = false;

  constructor(host: HostMessage, guard: Guard) {
    this.#host = host;
    this.#guard = guard;
  }

  /** Static, so that a plugin does not find it on the object. */
  static newBodyOf(view: MessageView): NewBody | undefined {
    return view.#newBody;
  }

  /** The body that was there before the hook can no longer be passed on. */
  static isConsumed(view: MessageView): boolean {
    return view.#wasPulled || view.#original?.locked === true;
  }

  get headers(): Headers {
    this.#headers ??= new HeadersView(this.#host.fields, this.#guard);
    return this.#headers as unknown as Headers;
  }

  get body(): ReadableStream<Uint8Array> {
    const own = this.#newBody;
    if (!this.#stream) this.#guard.requireOpen();
    this.#stream ??= own instanceof Uint8Array ? new Blob([own]).stream() : this.#streamOf(own ?? this.#host.stream());
    if (!own) this.#original = this.#stream;
    return this.#stream;
  }

  async bytes(): Promise<Uint8Array<ArrayBuffer>> {
    // A small buffer shares its memory with other requests' data.
    return new Uint8Array(await this.#read());
  }

  async text(): Promise<string> {
    return new TextDecoder().decode(await this.#read());
  }

  async json<Value>(): Promise<Value> {
    const text = await this.text();
    return (text === '' ? undefined : await this.#host.parseJson(text)) as Value;
  }

  setBody(body: Body): void {
    this.#guard.requireOpen();
    this.#newBody = newBodyOf(awaited(body));
    this.#stream = undefined;
  }

  setJson(value: unknown): void {
    this.setBody(JSON.stringify(awaited(value)) ?? '');
    if (!JSON_TYPE.test(this.headers.get('content-type') ?? '')) this.headers.set('Content-Type', 'application/json');
  }

  #read(): Uint8Array | Promise<Uint8Array> {
    if (this.#newBody instanceof Uint8Array) return this.#newBody;
    if (this.#newBody || MessageView.isConsumed(this)) throw new TypeError('The body is being read as a stream');
    this.#guard.requireOpen();
    return this.#host.read().catch((error: unknown) => {
      // The likelier cause is then that nothing waited for it.
      this.#guard.requireOpen();
      throw error;
    });
  }

  #streamOf(source: AsyncIterable<unknown>): ReadableStream<Uint8Array> {
    const isOriginal = !this.#newBody;
    let chunks: AsyncIterator<unknown> | undefined;
    const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
      // A hook that has ended without a new body has left the old one to the proxy.
      if (!chunks && !this.#newBody && !this.#original?.locked) this.#guard.requireOpen();
      this.#wasPulled ||= isOriginal;
      chunks ??= source[Symbol.asyncIterator]();
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(bytesOf(value));
    };
    const cancel = (): void => void chunks?.return?.().catch(() => {});
    return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
  }
}
