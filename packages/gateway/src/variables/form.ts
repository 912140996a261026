import { StringDecoder } from 'node:string_decoder';
import { ConclaveError, type Steps } from '@conclave/core';

const MAX_FORM_FIELDS = 10_000;
const STEP_BYTES = 16 * 1024;
const [AMPERSAND, EQUALS, PLUS, PERCENT, SPACE] = [...Buffer.from('&=+% ')] as [number, number, number, number, number];

export type FormField = readonly [name: string, value: string];

/** -1 for what is no hexadecimal digit. */
function digitOf(byte = 0): number {
  const lower = byte | 0x20;
  return byte >= 0x30 && byte <= 0x39 ? byte - 0x30 : lower >= 0x61 && lower <= 0x66 ? lower - 0x57 : -1;
}

function* decoded(bytes: Buffer): Steps<string> {
  const decoder = new StringDecoder();
  const part = Buffer.allocUnsafe(Math.min(bytes.length, STEP_BYTES));
  let text = '';
  for (let at = 0; at < bytes.length; ) {
    let length = 0;
    while (at < bytes.length && length < part.length) {
      const byte = bytes[at] as number;
      const isEscape = byte === PERCENT && digitOf(bytes[at + 1]) >= 0 && digitOf(bytes[at + 2]) >= 0;
      part[length++] = isEscape ? 16 * digitOf(bytes[at + 1]) + digitOf(bytes[at + 2]) : byte === PLUS ? SPACE : byte;
      at += isEscape ? 3 : 1;
    }
    text += decoder.write(part.subarray(0, length));
    yield;
  }
  return text + decoder.end();
}

/** As `URLSearchParams` reads it, which cannot be paused. */
export function* fieldsIn(body: Buffer): Steps<FormField[]> {
  const fields: FormField[] = [];
  for (let start = 0, count = 1; start <= body.length; count++) {
    if (count > MAX_FORM_FIELDS) throw new ConclaveError('body_too_large', `a form may have ${MAX_FORM_FIELDS} fields`);
    const end = body.indexOf(AMPERSAND, start);
    const pair = body.subarray(start, end < 0 ? body.length : end);
    start += pair.length + 1;
    if (pair.length === 0) continue;
    const at = pair.includes(EQUALS) ? pair.indexOf(EQUALS) : pair.length;
    fields.push([yield* decoded(pair.subarray(0, at)), yield* decoded(pair.subarray(at + 1))]);
  }
  return fields;
}
