import type { PathPattern } from '@conclave/definitions';

/** A request's path, whole and after the listen path. Both begin with a slash. */
export interface Reading {
  readonly whole: string;
  readonly rest: string;
}

/**
 * The path as it is forwarded, and as a lenient upstream would take it. They are nearly always one object. A rule
 * that allows must match both; one that blocks or limits applies if it matches either.
 */
export interface Readings {
  readonly sent: Reading;
  readonly decoded: Reading;
}

export function readingOf(path: string, listenLength: number): Reading {
  if (path[listenLength] === '/') return { whole: path, rest: path.slice(listenLength) };
  if (path[listenLength - 1] === '/') return { whole: path, rest: path.slice(listenLength - 1) };
  return { whole: path, rest: `/${path.slice(listenLength)}` };
}

/** As in Tyk, a rule may be written with the listen path or without. */
export function fits(pattern: PathPattern, { whole, rest }: Reading): boolean {
  return pattern.matches(rest) || pattern.matches(whole);
}
