import { ConclaveError, type Steps } from '@conclave/core';
import type { Container, Value } from './tree.ts';

const CHUNK_LENGTH = 16 * 1024;

/** Throws `body_too_large` beyond `maxBytes`: a value that is set in each item of an array can make a small body huge. */
export function* writeTree(root: Value, maxBytes: number): Steps<Buffer> {
  const chunks: Buffer[] = [];
  let pending = '';
  let length = 0;

  function flush(): void {
    length += pending.length;
    if (length > maxBytes)
      throw new ConclaveError('body_too_large', `it would have over ${maxBytes} bytes once edited`);
    chunks.push(Buffer.from(pending, 'latin1'));
    pending = '';
  }

  const textOf = (value: Value): string | undefined => (typeof value === 'string' ? value : value.text);

  function* write({ isArray, members }: Container): Steps<void> {
    let separator = '';
    pending += isArray ? '[' : '{';
    for (const { quotedName, value } of members) {
      if (value === undefined) continue;
      pending += isArray ? separator : `${separator}${quotedName}:`;
      separator = ',';
      const text = textOf(value);
      if (text === undefined) yield* write(value as Container);
      else pending += text;
      if (pending.length < CHUNK_LENGTH) continue;
      flush();
      yield;
    }
    pending += isArray ? ']' : '}';
  }

  pending = textOf(root) ?? '';
  if (pending === '') yield* write(root as Container);
  flush();
  return Buffer.concat(chunks);
}
