// The rules of the store, the counters and the secrets.
import type { Context, Store } from '../types.ts';
import { awaited } from './headers.ts';

const MAX_KEY_BYTES = 512;
const MAX_VALUE_BYTES = 64 * 1024;
export const MAX_TTL_MS: number = 31 * 86_400_000;
const COUNTER_NAME = /^[A-Za-z_][\w.:-]{0,63}$/;

/** Holds text, and takes only what `storeOver` has checked. */
export interface StoreBackend {
  get(key: string): Promise<string | undefined>;
  set(key: string, text: string, ttlMs: number, ifAbsent: boolean): Promise<boolean>;
  increment(key: string, amount: number, ttlMs: number): Promise<number>;
  delete(key: string): Promise<void>;
}

function keyOf(key: unknown): string {
  if (typeof key === 'string' && key !== '' && Buffer.byteLength(key) <= MAX_KEY_BYTES) return key;
  throw new TypeError(`A key of the store is text of 1 to ${MAX_KEY_BYTES} bytes`);
}

function ttlMsOf(options: { readonly ttlSeconds: number } | undefined): number {
  const ms = Math.ceil((options?.ttlSeconds ?? 0) * 1000);
  if (ms > 0 && ms <= MAX_TTL_MS) return ms;
  throw new RangeError('The store needs { ttlSeconds }, above 0 and up to 31 days');
}

function textOf(value: unknown): string {
  const text = JSON.stringify(awaited(value)) as string | undefined;
  if (text !== undefined && Buffer.byteLength(text) <= MAX_VALUE_BYTES) return text;
  throw new TypeError(`A value in the store is JSON of up to ${MAX_VALUE_BYTES} bytes`);
}

function amountOf(by = 1): number {
  if (Number.isSafeInteger(by)) return by;
  throw new TypeError('The option by must be a whole number');
}

/** The number that a key holds, for `increment`. */
export function counterIn(text = '0'): number {
  if (/^-?\d{1,15}$/.test(text)) return Number(text);
  throw new TypeError('Only a whole number of up to 15 digits can be incremented');
}

export function storeOver(backend: StoreBackend): Store {
  return {
    async get(key) {
      const text = await backend.get(keyOf(key));
      return text === undefined ? undefined : JSON.parse(text);
    },
    set: async (key, value, options) =>
      backend.set(keyOf(key), textOf(value), ttlMsOf(options), options.ifAbsent === true),
    increment: async (key, options) => backend.increment(keyOf(key), amountOf(options?.by), ttlMsOf(options)),
    delete: async (key) => backend.delete(keyOf(key)),
  };
}

export function counterOver(add: (name: string, amount: number) => void): Context['count'] {
  return (name, amount = 1) => {
    if (typeof name !== 'string' || !COUNTER_NAME.test(name))
      throw new TypeError("A counter's name has 1 to 64 letters, digits and _ . : -, and starts with a letter");
    if (!Number.isFinite(amount) || amount < 0) throw new RangeError('A counter can only rise');
    add(name, amount);
  };
}

/** Throws and never gives undefined, which a missing header would equal. */
export function secretsOver(granted: ReadonlyMap<string, string>): Context['secret'] {
  return (name) => {
    const value = granted.get(name);
    if (value === undefined) throw new Error(`The secret ${name} is not granted; list it under the plugin's secrets`);
    return value;
  };
}
