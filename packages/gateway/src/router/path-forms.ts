import type { PathRule } from '@conclave/definitions';

/** A request's path, whole and after the listen path. Both begin with a slash. */
export interface PathForm {
  readonly whole: string;
  readonly rest: string;
  /** `rest` after the segment that names the version, where that is forwarded. */
  readonly unversioned?: string;
}

/**
 * The path as it is forwarded, and as a lenient upstream would take it. The two are nearly always the same object. A
 * rule that allows must match both; a rule that blocks or limits applies if it matches either.
 */
export interface PathForms {
  readonly sent: PathForm;
  readonly decoded: PathForm;
}

/** What is left of `/shop../x` once the listen path `/shop` is taken off would climb out of the target's path. */
export const LEADING_DOT_SEGMENT = /^\/\.\.?(?:\/|$)/;

export function pathFormOf(path: string, listenLength: number): PathForm {
  // Slashes that follow the listen path count as one.
  let start = listenLength;
  while (path[start] === '/' && path[start + 1] === '/') start++;
  if (path[start] === '/') return { whole: path, rest: path.slice(start) };
  if (path[listenLength - 1] === '/') return { whole: path, rest: path.slice(listenLength - 1) };
  return { whole: path, rest: `/${path.slice(listenLength)}` };
}

/** A key's rule may be written with the listen path or without, unless its format says otherwise. */
export function fits(pattern: PathRule, { whole, rest, unversioned }: PathForm): boolean {
  if (pattern.matches(rest) || (pattern.seesWholePath !== false && pattern.matches(whole))) return true;
  return unversioned !== undefined && pattern.matches(unversioned);
}

/** The escape of a printable character that cannot change how the path is split. */
const HARMLESS_ESCAPE = /%(?!2[035f]|3[bf]|5c|7f)([2-7][\da-f])/gi;

function bySegment(path: string): string {
  return path
    .replace(/;[^/]*/g, '')
    .replace(/\/{2,}/g, '/')
    .replace(HARMLESS_ESCAPE, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** Both forms, and that of an upstream which splits the path before it decodes, so that `%2F` divides nothing. */
export function allForms({ sent, decoded }: PathForms): PathForm[] {
  if (decoded === sent) return [sent];
  const { whole, rest, unversioned } = sent;
  const split = {
    whole: bySegment(whole),
    rest: bySegment(rest),
    ...(unversioned && { unversioned: bySegment(unversioned) }),
  };
  return split.whole === whole || split.whole === decoded.whole ? [sent, decoded] : [sent, decoded, split];
}
