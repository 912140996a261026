// The query and the Cookie header are lists of name=value. What is not touched stays as it was sent.
import { unescape as percentDecode } from 'node:querystring';

export interface PairSyntax {
  readonly separator: string;
  decode(text: string): string;
}

export const QUERY: PairSyntax = { separator: '&', decode: (text) => percentDecode(text.replaceAll('+', ' ')) };

export const COOKIES: PairSyntax = { separator: ';', decode: (text) => text.trim().replace(/^"(.*)"$/, '$1') };

function isNamed(pair: string, name: string, { decode }: PairSyntax): boolean {
  const equals = pair.indexOf('=');
  return decode(equals < 0 ? pair : pair.slice(0, equals)) === name;
}

export function firstValue(list: string, name: string, syntax: PairSyntax): string | undefined {
  const pair = list.split(syntax.separator).find((each) => isNamed(each, name, syntax));
  return pair?.includes('=') ? syntax.decode(pair.slice(pair.indexOf('=') + 1)) : undefined;
}

export function withoutName(list: string, name: string, syntax: PairSyntax): string {
  const kept = list.split(syntax.separator).filter((each) => !isNamed(each, name, syntax));
  return kept.join(syntax.separator).trimStart();
}

/** A name with no `=` has the empty value. */
export function allValues(list: string, name: string, syntax: PairSyntax): string[] {
  const pairs = list.split(syntax.separator).filter((each) => isNamed(each, name, syntax));
  return pairs.map((pair) => (pair.includes('=') ? syntax.decode(pair.slice(pair.indexOf('=') + 1)) : ''));
}
