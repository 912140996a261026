import { randomUUID } from 'node:crypto';
import { unescape as percentDecode } from 'node:querystring';
import { ConclaveError, type JsonObject } from '@conclave/core';
import { claimAt } from '@conclave/keys';
import { COOKIES } from '../http/pairs.ts';
import { valuesIn } from '../http/text.ts';
import { type RequestContext, Slot } from '../pipeline/index.ts';
import type { FormField } from './form.ts';

/** A variable goes into a header or a URL, or is matched against a pattern on the event loop. */
export const MAX_VARIABLE_LENGTH = 64 * 1024;

/** A request as it arrived, before any feature changed it. */
export interface Arrived {
  readonly requestId: string;
  readonly method: string;
  readonly path: string;
  readonly form: readonly FormField[];
  readonly query: string;
  readonly host: string;
  readonly clientAddress: string;
  readonly rawHeaders: readonly string[];
}

/** Holds all claims of the JWT. With a path after it, it names one. */
export const CLAIMS = 'jwt:';
/** Unlike those of `FAMILY`, these names tell a hyphen from an underscore. */
const EXACT = /^(header|query|cookie|form):(.+)$/s;
const FAMILY = /^(headers|cookies|request_data)_(.+)$/;

function underscored(name: string): string {
  return name.replaceAll('-', '_');
}

/** The variables of one request. Each is worked out when it is asked for. */
export class RequestVariables {
  /** Undefined where the `variables` feature is off, and only what features set is known. */
  arrived: Arrived | undefined;
  readonly #values = new Map<string, unknown>();

  set(name: string, value: unknown): void {
    this.#values.set(name, value);
  }

  forget(prefix: string): void {
    for (const name of this.#values.keys()) if (name.startsWith(prefix)) this.#values.delete(name);
  }

  /** Throws `body_too_large` for a value that is too long. */
  get(name: string): unknown {
    if (this.arrived && !this.#values.has(name)) this.#values.set(name, workOut(name, this.arrived));
    const claims = name.startsWith(CLAIMS) && (this.#values.get(CLAIMS) as JsonObject | undefined);
    const value = claims ? claimAt(claims, name.slice(CLAIMS.length)) : this.#values.get(name);
    if (typeof value === 'string' && value.length > MAX_VARIABLE_LENGTH) throw tooLong();
    return value;
  }
}

const slot = new Slot<RequestVariables>();

export const variablesOf = (ctx: RequestContext): RequestVariables | undefined => slot.get(ctx);

/** As `variablesOf`, for a feature that is about to set one. */
export function ownVariablesOf(ctx: RequestContext): RequestVariables {
  const variables = slot.get(ctx) ?? new RequestVariables();
  slot.set(ctx, variables);
  return variables;
}

function tooLong(): ConclaveError {
  return new ConclaveError('body_too_large', `a variable may have ${MAX_VARIABLE_LENGTH} characters`);
}

function fieldsOf({ form, query }: Arrived): FormField[] {
  return [...form, ...new URLSearchParams(`&${query}`)];
}

function workOut(name: string, arrived: Arrived): unknown {
  const { requestId, path, host, clientAddress, rawHeaders } = arrived;
  switch (name) {
    case 'request_id':
      return requestId || randomUUID();
    case 'path':
      return percentDecode(path);
    case 'path_parts':
      return percentDecode(path).slice(1).replaceAll('/', ',');
    case 'request:method':
      return arrived.method;
    case 'request:query':
      return arrived.query;
    case 'remote_addr':
      return clientAddress;
    case 'headers_Host':
      return host;
    case 'request_data': {
      const fields = new Map<string, string>();
      let length = 0;
      for (const [key, value] of fieldsOf(arrived)) {
        length += key.length + value.length;
        if (length > MAX_VARIABLE_LENGTH) throw tooLong();
        fields.set(key, fields.has(key) ? `${fields.get(key)},${value}` : value);
      }
      return [...fields].map(([key, values]) => `${key}:${values}`).join(';');
    }
  }
  const [, place, exact = ''] = EXACT.exec(name) ?? [];
  if (place === 'header') return valuesIn(rawHeaders, exact).join(', ');
  if (place) {
    const pairs =
      place === 'cookie'
        ? cookiesIn(rawHeaders)
        : place === 'form'
          ? arrived.form
          : [...new URLSearchParams(`&${arrived.query}`)];
    return pairs.find(([key]) => key === exact)?.[1];
  }
  const [, family, member = ''] = FAMILY.exec(name) ?? [];
  if (family === 'headers') {
    const dashed = member.toLowerCase().replaceAll('_', '-');
    return valuesIn(rawHeaders, dashed)[0] ?? valuesIn(rawHeaders, member.toLowerCase())[0];
  }
  const pairs = family === 'cookies' ? cookiesIn(rawHeaders) : family ? fieldsOf(arrived) : [];
  return pairs.find(([key = '']) => key.length === member.length && underscored(key) === member)?.[1];
}

function cookiesIn(rawHeaders: readonly string[]): string[][] {
  const pairs = valuesIn(rawHeaders, 'cookie').flatMap((line) => line.split(';'));
  return pairs.map((pair) => pair.split(/=(.*)/s, 2).map(COOKIES.decode));
}
