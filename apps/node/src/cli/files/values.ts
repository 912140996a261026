// `--values`: what differs between environments, filled in before a definition is checked or sent.
import { fieldPath, isJsonObject, type JsonObject, nearest } from '@conclave/core';
import { readSource, type Source } from '@conclave/definitions';
import { isVerbatim, VARIABLE } from '@conclave/gateway';
import { Failure } from '../failure.ts';
import { type Problem, problemAt } from './problems.ts';

type Path = readonly PropertyKey[];

const PREFIX = 'values.';

function merged(base: JsonObject, over: JsonObject): JsonObject {
  const entries = Object.entries(over).map(([name, value]) => {
    const before = Object.hasOwn(base, name) ? base[name] : undefined;
    return [name, isJsonObject(before) && isJsonObject(value) ? merged(before, value) : value];
  });
  return { ...base, ...Object.fromEntries(entries) };
}

/** A later file wins, field by field. */
export async function readValues(files: readonly string[]): Promise<JsonObject> {
  let values: JsonObject = {};
  for (const file of files) {
    const { value } = await readSource(file, undefined, true);
    if (!isJsonObject(value)) throw new Failure(`${file}: expected values by name`);
    values = merged(values, value);
  }
  return values;
}

/** A name may hold dots itself. Throws with the cause. */
function valueAt(values: unknown, name: string, whole = name): unknown {
  const holder = typeof values === 'object' && values !== null ? (values as JsonObject) : {};
  const [first = '', rest] = Object.hasOwn(holder, name) ? [name] : name.split(/\.(.*)/s);
  if (Object.hasOwn(holder, first) && holder[first] !== null)
    return rest === undefined ? holder[first] : valueAt(holder[first], rest, whole);
  const meant = nearest(
    first,
    Object.keys(holder).filter((each) => each !== first),
  );
  const advice = meant
    ? `; did you mean ${PREFIX}${whole.slice(0, -name.length)}${meant}${rest ? `.${rest}` : ''}?`
    : '';
  throw new Error(`has \${${PREFIX}${whole}}, for which --values gives no value${advice}`);
}

/** A value that stands alone keeps its type, so it may be a number, a list or an object. */
function filledText(text: string, values: JsonObject): unknown {
  const nameIn = (inside: string | undefined): string | undefined =>
    inside?.trim().startsWith(PREFIX) ? inside.trim().slice(PREFIX.length) : undefined;
  const alone = nameIn(/^\$\{([^{}]*)\}$/.exec(text)?.[1]);
  if (alone !== undefined) return valueAt(values, alone);
  return text.replace(VARIABLE, (whole, inside?: string, closing?: string) => {
    const name = closing && nameIn(inside);
    if (!name) return whole;
    const value = valueAt(values, name);
    if (typeof value === 'object')
      throw new Error(`has \${${PREFIX}${name}} within a text, but it is a list or an object`);
    return String(value);
  });
}

/** The source with its values filled in. A value that is missing joins `problems`. */
export function withValues(source: Source, values: JsonObject, problems: Problem[]): Source {
  function fill(value: unknown, path: Path): unknown {
    if (Array.isArray(value)) return value.map((item, at) => fill(item, [...path, at]));
    if (isJsonObject(value))
      return isVerbatim(path)
        ? value
        : Object.fromEntries(Object.entries(value).map(([name, child]) => [name, fill(child, [...path, name])]));
    try {
      return typeof value === 'string' ? filledText(value, values) : value;
    } catch (error) {
      problems.push(problemAt(source, fieldPath(path), (error as Error).message));
      return value;
    }
  }
  return { ...source, value: fill(source.value, []) };
}
