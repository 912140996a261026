import { randomUUID } from 'node:crypto';
import { unescape as percentDecode } from 'node:querystring';
import { COOKIES } from '../credentials/pairs.ts';
import { valuesIn } from '../text.ts';

/** A request as it arrived, before any stage altered it. */
export interface Arrived {
  readonly requestId: string;
  readonly path: string;
  /** The fields of a form in the body, then those of the query. */
  readonly form: string;
  readonly host: string;
  readonly clientAddress: string;
  readonly lines: readonly string[];
}

const FAMILY = /^(headers|cookies|request_data)_(.+)$/;

function underscored(name: string): string {
  return name.replaceAll('-', '_');
}

/** Tyk's context variables. Each is worked out when it is asked for. */
export class RequestContext {
  /** Undefined where context variables are off, and only what stages set is known. */
  arrived: Arrived | undefined;
  readonly #values = new Map<string, unknown>();

  set(name: string, value: unknown): void {
    this.#values.set(name, value);
  }

  get(name: string): unknown {
    if (this.arrived && !this.#values.has(name)) this.#values.set(name, workOut(name, this.arrived));
    return this.#values.get(name);
  }
}

function workOut(name: string, { requestId, path, form, host, clientAddress, lines }: Arrived): unknown {
  switch (name) {
    case 'request_id':
      return requestId || randomUUID();
    case 'path':
      return percentDecode(path);
    case 'path_parts':
      return percentDecode(path).slice(1).replaceAll('/', ',');
    case 'remote_addr':
      return clientAddress;
    case 'headers_Host':
      return host;
    case 'request_data': {
      const fields = new Map<string, string>();
      for (const [key, value] of new URLSearchParams(form)) {
        fields.set(key, fields.has(key) ? `${fields.get(key)},${value}` : value);
      }
      return [...fields].map(([key, values]) => `${key}:${values}`).join(';');
    }
  }
  const [, family, member = ''] = FAMILY.exec(name) ?? [];
  if (family === 'headers') {
    const dashed = member.toLowerCase().replaceAll('_', '-');
    return valuesIn(lines, dashed)[0] ?? valuesIn(lines, member.toLowerCase())[0];
  }
  const pairs = family === 'cookies' ? cookiesIn(lines) : family ? [...new URLSearchParams(form)] : [];
  return pairs.find(([key = '']) => underscored(key) === member)?.[1];
}

function cookiesIn(lines: readonly string[]): string[][] {
  const pairs = valuesIn(lines, 'cookie').flatMap((line) => line.split(';'));
  return pairs.map((pair) => pair.split(/=(.*)/s, 2).map(COOKIES.decode));
}
