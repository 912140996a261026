// Paths into a JSON body, such as `items[*].price`.

export type Step =
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'index'; readonly index: number }
  | { readonly kind: 'each' };

export interface JsonPath {
  readonly steps: readonly Step[];
  /** It was written with `$`. */
  readonly isRooted: boolean;
}

export const MAX_PATH_LENGTH = 512;
const MAX_STEPS = 32;

const EACH: Step = { kind: 'each' };
const NAME = /\.((?:[^.[\]\\]|\\.)+)/sy;
const BRACKETS = /\.?\[(?:(\*?)|(0|[1-9]\d{0,8})|"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)')\]/sy;

const unescaped = (text: string): string => text.replace(/\\(.)/gs, '$1');

function stepOfName(written: string): Step {
  if (written === '*') return EACH;
  const bare = written.replace(/\\./gs, '_');
  if (bare.includes('*')) throw new Error('has * within a name, but * stands only for a whole one');
  if (/^["'\s]|["'\s]$|,/.test(bare))
    throw new Error('has a comma, or a quote or a space around a name; write such a name as ["a, b"]');
  return { kind: 'name', name: unescaped(written) };
}

function errorAt(rest: string): Error {
  if (rest.startsWith('..')) return new Error('has two dots in a row; name each level, or write * for any name');
  if (/^\.?\[/.test(rest)) return new Error('has brackets that are not one of [*], [0] and ["name"]');
  return new Error(rest === '.' ? 'ends in a dot' : 'is not a path such as user.name or items[*].price');
}

/** Throws an error that says what is wrong. */
export function parsePath(written: string): JsonPath {
  if (written.length > MAX_PATH_LENGTH) throw new Error(`has more than ${MAX_PATH_LENGTH} characters`);
  // Taken as a name, a JSON Pointer would match nothing, and the field that it means would pass.
  if (written.startsWith('/')) throw new Error('starts with /; write a path with dots, such as user.name');
  const isRooted = /^\$($|[.[])/.test(written);
  const text = isRooted ? written.slice(1) : written.replace(/^(?=[^.[])/, '.');
  if (text === '') throw new Error('names no field');
  const steps: Step[] = [];
  for (let at = 0; at < text.length; ) {
    NAME.lastIndex = BRACKETS.lastIndex = at;
    const [named, name] = NAME.exec(text) ?? [];
    const [bracketed, each, index, double, single] = BRACKETS.exec(text) ?? [];
    if (name !== undefined) steps.push(stepOfName(name));
    else if (bracketed === undefined) throw errorAt(text.slice(at));
    else if (each !== undefined) steps.push(EACH);
    else if (index !== undefined) steps.push({ kind: 'index', index: Number(index) });
    else steps.push({ kind: 'name', name: unescaped(double ?? single ?? '') });
    at += (named ?? bracketed ?? '').length;
  }
  if (steps.length > MAX_STEPS) throw new Error(`has more than ${MAX_STEPS} levels`);
  return { steps, isRooted };
}

/** How many steps both paths begin with. */
export function sharedLength(one: readonly Step[], other: readonly Step[]): number {
  const at = one.findIndex((step, index) => JSON.stringify(step) !== JSON.stringify(other[index]));
  return at < 0 ? one.length : at;
}
