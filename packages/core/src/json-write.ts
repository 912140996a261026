// Writes large JSON in steps.
import { canonicalJson, type JsonObject } from './json.ts';
import type { Steps } from './steps.ts';

/** How much is written in one step, in values. */
const STEP = 2000;
const CHARACTERS_PER_VALUE = 64;

type Write = (text: string) => void;

/** What is left of `budget` after the values in `value`. It stops counting below zero. */
function spend(value: unknown, budget: number): number {
  if (typeof value === 'string') return budget - 1 - value.length / CHARACTERS_PER_VALUE;
  let left = budget - 1;
  if (Array.isArray(value)) for (let at = 0; at < value.length && left >= 0; at++) left = spend(value[at], left);
  else if (typeof value === 'object' && value !== null) {
    for (const name in value) {
      left = spend((value as JsonObject)[name], left);
      if (left < 0) break;
    }
  }
  return left;
}

function* writeJson(value: unknown, write: Write, sorted: boolean): Steps<void> {
  const whole = sorted ? canonicalJson : JSON.stringify;
  const isLarge = (each: unknown): each is JsonObject =>
    typeof each === 'object' && each !== null && !('toJSON' in each) && spend(each, STEP) < 0;
  if (!isLarge(value)) return write(whole(value));
  const isArray = Array.isArray(value);
  const names = isArray ? value.keys() : sorted ? Object.keys(value).sort() : Object.keys(value);
  let separator = '';
  write(isArray ? '[' : '{');
  for (const name of names) {
    const member = value[name];
    const text = isLarge(member) ? '' : (whole(member) as string | undefined);
    if (text === undefined && !isArray) continue;
    write(`${separator}${isArray ? '' : `${JSON.stringify(name)}:`}${text ?? 'null'}`);
    separator = ',';
    if (text === '') yield* writeJson(member, write, sorted);
    yield;
  }
  write(isArray ? ']' : '}');
}

/** Writes `JSON.stringify(value)`, or with `sorted` `canonicalJson(value)`, in parts. */
export function* streamJson(value: unknown, write: Write, sorted = false): Steps<void> {
  let part = '';
  const gather: Write = (text) => {
    part += text;
    if (part.length < STEP * CHARACTERS_PER_VALUE) return;
    write(part);
    part = '';
  };
  yield* writeJson(value, gather, sorted);
  write(part);
}

export function* stringifyJson(value: unknown): Steps<string> {
  let text = '';
  yield* streamJson(value, (part) => {
    // Reading a character makes V8 flatten this string now, instead of all the parts at the end.
    part.charCodeAt(0);
    text += part;
  });
  return text;
}

/** The JSON as UTF-8, in parts, since encoding one long string would block as long as stringifying does. */
export function* jsonBytes(value: unknown): Steps<Buffer[]> {
  const parts: Buffer[] = [];
  yield* streamJson(value, (part) => parts.push(Buffer.from(part)));
  return parts;
}

export function* jsonByteLength(value: unknown): Steps<number> {
  let bytes = 0;
  yield* streamJson(value, (part) => {
    bytes += Buffer.byteLength(part);
  });
  return bytes;
}
