// The path of a rule of Tyk's, taken apart far enough to write it and to tell where two rules overlap.
import type { JsonObject } from '@conclave/core';
import { type Endpoint, Expression, type PathPattern } from '@conclave/definitions';
import type { Notes } from './notes.ts';

/** A parameter with no `pattern` takes any segment. */
type Part = string | { readonly name: string; readonly pattern?: string };

export interface Shape {
  /** Equal for shapes that match the same paths. */
  readonly key: string;
  /** As our format writes it. */
  readonly written: string | JsonObject;
  /** Set for a path of whole segments that is anchored at both ends. */
  readonly parts?: readonly Part[];
  readonly takesRest?: boolean;
  /** Paths that match. A rule that matches them all is taken to match all that the shape does. */
  readonly samples: readonly string[];
}

const ANY_SEGMENT = '(?:[^/]+)';
const FIXED = /^(?:[\w%~@:=,.!&'-]|\\[^\w/*{}?])*$/;
/** A pattern made of these alone stays within its segment. */
const PATTERNED = /^\(\?:((?:[\w|()+*{},-]|\\[dw]|\[[\w-]+\])+)\)$/;
/** Values that no rule names by chance. */
const ODD_VALUES = ['zq9x', '90817', 'zqxw', 'ZQXW', '4', '71', '538', '6092', '0f1e2d3c-4b5a-4978-8796-a5b4c3d2e1f0'];

function partsIn(source: string, text: string): Part[] | undefined {
  const names = [...text.matchAll(/\{([A-Za-z_]\w*)(?=[:}])/g)].map(([, name]) => name);
  const segments = source.replaceAll(ANY_SEGMENT, '\0').split('/');
  const parts = segments.slice(1).map((segment, at): Part | undefined => {
    const [, pattern] = PATTERNED.exec(segment) ?? [];
    if (segment !== '\0' && !pattern)
      return FIXED.test(segment) && !/^:|^\.+$/.test(segment) ? segment.replace(/\\(.)/g, '$1') : undefined;
    const name = names.shift();
    return { name: name && name !== 'rest' && !names.includes(name) ? name : `p${at + 1}`, pattern };
  });
  const isWhole = segments[0] === '' && !parts.includes(undefined) && !parts.slice(0, -1).includes('');
  return isWhole ? (parts as Part[]) : undefined;
}

function samplesOf(parts: readonly Part[], takesRest: boolean): string[] {
  const options = parts.map((part) => {
    if (typeof part === 'string') return [part];
    const expression = part.pattern && new Expression(`^(?:${part.pattern})$`);
    return ODD_VALUES.filter((value) => !expression || expression.test(value));
  });
  if (options.some(({ length }) => length === 0)) return [];
  const paths = [0, 1].map((at) => options.map((values) => `/${values[at] ?? values[0]}`).join(''));
  return [
    ...new Set(takesRest ? paths.flatMap((path) => [`${path}/`, `${path}/zq9x`, `${path}/90817/zq9x/q/x/9`]) : paths),
  ];
}

const regexOf = (part: Part): string =>
  `/${typeof part === 'string' ? part.replace(/[^\w%~@:=,!&'-]/g, '\\$&') : part.pattern ? `(?:${part.pattern})` : '[^/]+'}`;

function shapeOfParts(parts: readonly Part[], takesRest: boolean): Shape {
  const textOf = (named: boolean): string =>
    parts
      .map((part) =>
        typeof part === 'string' ? `/${part}` : `/{${named ? part.name : ''}${part.pattern ? `:${part.pattern}` : ''}}`,
      )
      .join('') + (takesRest ? '/*' : '');
  // Our `/a/*` takes `/a` too, which Tyk's `/a/.*` does not.
  const written = takesRest && parts.length > 0 ? { regex: `^${parts.map(regexOf).join('')}/` } : textOf(true);
  return { key: textOf(false), written, parts, takesRest, samples: samplesOf(parts, takesRest) };
}

export const EVERY_SHAPE = shapeOfParts([], true);

/** Whether the rule could match a request's whole path, and not what follows the listen path. */
function mayNeedListenPath([first]: readonly Part[] = [], listenPath: string | undefined): boolean {
  return (
    listenPath !== '/' &&
    (typeof first !== 'string' ||
      !listenPath ||
      listenPath.includes('{') ||
      listenPath.toLowerCase().includes(`/${first.toLowerCase()}`) ||
      !listenPath.endsWith('/'))
  );
}

/** `listenPath` is undefined where it is not known. A route that denies ignores letter case by itself. */
export function shapeOf(
  { path, withListenPath }: Endpoint,
  listenPath: string | undefined,
  notes: Notes,
  denies = false,
): Shape {
  const { expression, text } = path as PathPattern;
  const [, anyCase, start, source = '', end] = /^(\(\?i\))?(\^*)(.*?)((?<!\\)\$+)?$/s.exec(expression) ?? [];
  const takesRest = source.endsWith('/.*');
  const parts = partsIn(takesRest ? source.slice(0, -3) : source, text);
  const isAnchored = Boolean(start && (end || takesRest));
  // A rule that starts with a parameter would match the listen path only by accident.
  const isMeant = !(isAnchored && typeof parts?.[0] === 'object' && !denies);
  if (withListenPath && !isMeant && listenPath !== '/')
    notes.differs('a path that starts with a parameter no longer takes the listen path for that parameter');
  const full = withListenPath === true && isMeant && mayNeedListenPath(parts, listenPath);
  const hasAnyCharacter = /(?<!\\)\./.test(takesRest ? source.slice(0, -3) : source);
  if (parts && isAnchored && !full && (denies ? !hasAnyCharacter : !anyCase)) {
    if (hasAnyCharacter) notes.differs('a dot in a path now matches only a dot, and no longer any character');
    return shapeOfParts(parts, takesRest);
  }
  const own = parts ? samplesOf(parts, takesRest) : [];
  const samples = [
    ...own,
    ...(start ? [] : own.map((sample) => `/zq9x${sample}`)),
    ...(end ? [] : own.map((sample) => `${sample}q9/zq9x`)),
    ...(anyCase && !denies ? own.map((sample) => sample.toUpperCase()) : []),
  ];
  const regex = expression.replaceAll(ANY_SEGMENT, '[^/]+') || '/';
  return { key: `${full} ${regex}`, written: { regex, ...(full && { full }) }, samples };
}

function commonPart(a: Part | undefined, b: Part | undefined): Part | undefined {
  if (a === undefined || b === undefined) return a ?? b;
  if (typeof a === 'object' && typeof b === 'object') return b.pattern && !a.pattern ? b : a;
  const [fixed, other] = (typeof a === 'string' ? [a, b] : [b, a]) as [string, Part];
  if (typeof other === 'string') return fixed === other ? fixed : undefined;
  return fixed !== '' && (!other.pattern || new Expression(`^(?:${other.pattern})$`).test(fixed)) ? fixed : undefined;
}

/** The paths that both match: a shape, `none`, or `unknown` where that cannot be worked out. */
export function overlapOf(a: Shape, b: Shape): Shape | 'none' | 'unknown' {
  if (a.key === b.key || b === EVERY_SHAPE) return a;
  if (a === EVERY_SHAPE) return b;
  if (!a.parts || !b.parts) return 'unknown';
  const [short, long] = a.parts.length <= b.parts.length ? [a, b] : [b, a];
  const lead = (long.parts?.length ?? 0) - (short.parts?.length ?? 0);
  // `/a/*` needs the slash after `a`.
  if (lead > 0 ? !short.takesRest : a.takesRest !== b.takesRest) return 'none';
  const parts: Part[] = [];
  for (const [at, part] of (long.parts ?? []).entries()) {
    const other = short.parts?.[at];
    const common = commonPart(part, other);
    if (common === undefined) return 'none';
    if (
      typeof part === 'object' &&
      typeof other === 'object' &&
      part.pattern &&
      other.pattern &&
      part.pattern !== other.pattern
    )
      return 'unknown';
    parts.push(typeof common === 'string' ? common : { ...common, name: `p${at + 1}` });
  }
  return shapeOfParts(parts, Boolean(a.takesRest && b.takesRest));
}
