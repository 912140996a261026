import type { Steps } from '@conclave/core';
import { type Argument, encodeArgument } from './script.ts';

const PART_LENGTH = 256 * 1024;

/** `encodeArgument` for many or long arguments, as bytes. */
export function* encodeInSteps(all: Iterable<Argument>): Steps<Buffer[]> {
  const parts: Buffer[] = [];
  let text = '';
  for (const argument of all) {
    if (typeof argument === 'string' && argument.length > PART_LENGTH) {
      const pieces = yield* piecesOf(argument);
      parts.push(Buffer.from(`${text}$${pieces.reduce((sum, { length }) => sum + length, 0)}\r\n`), ...pieces);
      text = '\r\n';
    } else text += encodeArgument(argument);
    if (text.length < PART_LENGTH) continue;
    parts.push(Buffer.from(text));
    text = '';
    yield;
  }
  return [...parts, Buffer.from(text)];
}

function* piecesOf(text: string): Steps<Buffer[]> {
  const pieces: Buffer[] = [];
  for (let from = 0; from < text.length; ) {
    const splitsPair = (text.codePointAt(from + PART_LENGTH - 1) ?? 0) > 0xffff;
    const to = from + PART_LENGTH + Number(splitsPair);
    pieces.push(Buffer.from(text.slice(from, to)));
    from = to;
    yield;
  }
  return pieces;
}
