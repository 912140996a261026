// Stand-ins for the proxy's messages and the cluster's store.
import { pipeline, type Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import {
  bytesOf,
  counterIn,
  type Fields,
  type HostMessage,
  type NewBody,
  type StoreBackend,
} from '../runtime/index.ts';

const DECODERS = new Map<string | null, () => Transform>([
  ['gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

/** As the proxy does: text beyond Latin-1 goes as UTF-8. */
const fieldValue = (value: string): string =>
  /[\u0100-\uffff]/.test(value) ? Buffer.from(value).toString('latin1') : value;

async function wholeOf(body: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of body) chunks.push(chunk);
  return Buffer.concat(chunks);
}

async function* decoded(body: NewBody, decoder: () => Transform): AsyncIterable<Uint8Array> {
  yield* pipeline(chunksOf(body), decoder(), () => {});
}

export async function* chunksOf(body: NewBody): AsyncIterable<Uint8Array> {
  if (body instanceof Uint8Array) yield body;
  else for await (const chunk of body) yield bytesOf(chunk);
}

export class MemoryMessage implements HostMessage, Fields {
  readonly fields: Fields = this;
  headers: Headers;
  body: NewBody;

  constructor({ headers, body }: Request | Response) {
    this.headers = new Headers(headers);
    this.body = body ?? new Uint8Array();
  }

  rawHeaders(): string[] {
    return [...this.headers].flat();
  }

  setHeader(name: string, value: string): void {
    this.headers.set(name, fieldValue(value));
  }

  addHeader(name: string, value: string): void {
    this.headers.append(name, fieldValue(value));
  }

  removeHeader(name: string): void {
    this.headers.delete(name);
  }

  /** Not decoded. */
  async hold(): Promise<Uint8Array> {
    const whole = await wholeOf(chunksOf(this.body));
    this.body = whole;
    return whole;
  }

  async read(): Promise<Uint8Array> {
    const held = await this.hold();
    return held.length === 0 ? held : wholeOf(this.stream());
  }

  stream(): AsyncIterable<Uint8Array> {
    const decoder = DECODERS.get(this.headers.get('content-encoding'));
    return decoder ? decoded(this.body, decoder) : chunksOf(this.body);
  }

  parseJson(text: string): unknown {
    return JSON.parse(text);
  }

  replace(body: NewBody | undefined): void {
    if (!body) return;
    this.body = body;
    for (const name of ['content-length', 'content-encoding']) this.headers.delete(name);
  }
}

export function memoryStore(): StoreBackend {
  const entries = new Map<string, { readonly text: string; readonly until: number }>();
  function live(key: string): { readonly text: string; readonly until: number } | undefined {
    const entry = entries.get(key);
    return entry && entry.until > Date.now() ? entry : undefined;
  }
  return {
    get: async (key) => live(key)?.text,
    async set(key, text, ttlMs, ifAbsent) {
      if (ifAbsent && live(key)) return false;
      entries.set(key, { text, until: Date.now() + ttlMs });
      return true;
    },
    async increment(key, amount, ttlMs) {
      const { text, until = Date.now() + ttlMs } = live(key) ?? {};
      const sum = counterIn(text) + amount;
      entries.set(key, { text: String(sum), until });
      return sum;
    },
    delete: async (key) => void entries.delete(key),
  };
}
