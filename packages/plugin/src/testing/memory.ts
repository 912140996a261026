// Stand-ins for the proxy's messages and the cluster's store.
import {
  bytesOf,
  counterIn,
  type Fields,
  type HostMessage,
  type NewBody,
  type StoreBackend,
} from '../runtime/index.ts';

async function* chunksOf(body: NewBody): AsyncIterable<Uint8Array> {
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
    this.headers.set(name, value);
  }

  addHeader(name: string, value: string): void {
    this.headers.append(name, value);
  }

  removeHeader(name: string): void {
    this.headers.delete(name);
  }

  async read(): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    for await (const chunk of this.stream()) chunks.push(chunk);
    const whole = Buffer.concat(chunks);
    this.body = whole;
    return whole;
  }

  stream(): AsyncIterable<Uint8Array> {
    return chunksOf(this.body);
  }

  parseJson(text: string): unknown {
    return JSON.parse(text);
  }

  replace(body: NewBody | undefined): void {
    if (!body) return;
    this.body = body;
    this.headers.delete('content-length');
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
