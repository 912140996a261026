// A JSON body in which each name and value is the text that it came as, so that no number or escape changes. Text
// holds bytes, one to a character. `JSON.parse` would round numbers, and put names such as "2" first.
import { bytesOf, textOf } from '../http/text.ts';
import { MAX_PATH_LENGTH } from './path.ts';

/** A string is JSON text. */
export type Value = string | Container;

export interface Member {
  /** With its quotes; empty in an array. */
  quotedName: string;
  /** What a path's name is compared with, once an edit has looked inside the object. */
  key: string | undefined;
  /** Undefined once the member is removed. It stays in the list, so that an index still means what it did. */
  value: Value | undefined;
}

export class Container {
  readonly isArray: boolean;
  members: Member[] = [];
  /** As it came. Undefined once an edit has looked inside. */
  text: string | undefined;
  /** Only for a large object, since a map takes more memory than a few members do. */
  byKey: Map<string, Member> | undefined;

  constructor(isArray: boolean) {
    this.isArray = isArray;
  }
}

export const FEW_MEMBERS = 32;

/** An escape has six characters. */
const MAX_QUOTED_LENGTH = 6 * MAX_PATH_LENGTH + 2;
const NEEDS_DECODING = /[\\\x80-\xff]/;

/** Undefined for a name that is too long for any path to have. */
export function nameOf({ quotedName }: Member): string | undefined {
  if (quotedName.length > MAX_QUOTED_LENGTH) return undefined;
  return NEEDS_DECODING.test(quotedName) ? JSON.parse(textOf(quotedName)) : quotedName.slice(1, -1);
}

export const quoted = (text: string): string => bytesOf(JSON.stringify(text));
