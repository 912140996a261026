import { nearest } from '@conclave/core';

const MAX_NAMED = 20;
const SHORTEST_START = 3;

const folded = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');

function meantBy(name: string, known: readonly string[]): string | undefined {
  const [wanted, names] = [folded(name), known.map(folded)];
  const close =
    nearest(wanted, names) ?? names.find((each) => wanted.length >= SHORTEST_START && each.startsWith(wanted));
  return known[names.indexOf(close ?? '')];
}

/** A warning for each query parameter that is not among `known`. */
export function unknownParameters({ url }: Request, known: readonly string[]): string[] {
  const unknown = [...new Set(new URL(url).searchParams.keys())].filter((name) => !known.includes(name));
  return unknown.slice(0, MAX_NAMED).map((name) => {
    const meant = meantBy(name, known);
    const advice = meant ? `did you mean ${meant}?` : `this route takes ${known.join(', ') || 'none'}`;
    return `The query parameter ${name.slice(0, 100)} is unknown, and is ignored; ${advice}`;
  });
}
