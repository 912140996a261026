// What may be written at a place in a YAML definition. The place is taken from the indentation, since a text that is
// being typed seldom parses.

export interface Schema {
  readonly $ref?: string;
  readonly description?: string;
  readonly type?: string;
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
  readonly allOf?: readonly Schema[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
  readonly items?: Schema;
  readonly definitions?: Readonly<Record<string, Schema>>;
}

export interface Suggestion {
  readonly label: string;
  readonly apply: string;
  readonly info?: string;
}

/** Stands in a path for an item of a list. */
const ITEM = '-';
const LINE = /^( *)((?:- +)*)(?:("[^"]*"|'[^']*'|[^\s:#][^:#]*):(?: +|$))?(.*)$/;

interface Line {
  readonly indent: number;
  /** The columns of its dashes. */
  readonly dashes: readonly number[];
  /** Where its name, or else its value, begins. */
  readonly column: number;
  readonly name: string | undefined;
  readonly rest: string;
}

function lineOf(text: string): Line {
  const [, spaces = '', marks = '', name, rest = ''] = LINE.exec(text) ?? [];
  const dashes = [...marks.matchAll(/-/g)].map(({ index }) => spaces.length + index);
  return { indent: spaces.length, dashes, column: spaces.length + marks.length, name, rest };
}

const isBlank = ({ name, rest, dashes }: Line): boolean => !name && dashes.length === 0 && /^(#|$)/.test(rest);

function pathTo(current: Line, above: readonly Line[]): string[] {
  const path = current.dashes.map(() => ITEM);
  // A list's dashes may stand at the column of its name.
  let limit = current.indent + (path.length > 0 ? 0.5 : 0);
  for (const { name, column, dashes } of above.toReversed()) {
    const steps = [...dashes.map((at) => [at + 0.5, ITEM] as const), ...(name ? [[column, name] as const] : [])];
    for (const [at, step] of steps.toReversed()) {
      if (at >= limit) continue;
      path.unshift(step);
      limit = at;
    }
  }
  return path;
}

/** The names that the same object has already, in one direction. */
function namesBeside({ column }: Line, lines: readonly Line[], isUpward: boolean): string[] {
  const names: string[] = [];
  for (const line of lines) {
    if (line.name && line.column === column && (isUpward || line.indent === column)) names.push(line.name);
    if (line.indent < column) break;
  }
  return names;
}

function alternativesOf(schema: Schema, root: Schema): Schema[] {
  const target = schema.$ref ? root.definitions?.[schema.$ref.split('/').at(-1) ?? ''] : undefined;
  const parts = [
    ...(schema.anyOf ?? []),
    ...(schema.oneOf ?? []),
    ...(schema.allOf ?? []),
    ...(target ? [target] : []),
  ];
  return [schema, ...parts.flatMap((part) => alternativesOf(part, root))];
}

function schemasAt(root: Schema, kind: string, path: readonly string[]): Schema[] {
  const start = alternativesOf(root, root).filter(({ properties }) => properties?.kind?.const === kind);
  const childOf = (
    { items, properties = {}, additionalProperties: other }: Schema,
    step: string,
  ): Schema | undefined =>
    step === ITEM
      ? items
      : Object.hasOwn(properties, step)
        ? properties[step]
        : typeof other === 'object'
          ? other
          : undefined;
  return path.reduce(
    (schemas, step) =>
      schemas.flatMap((each) => childOf(each, step) ?? []).flatMap((each) => alternativesOf(each, root)),
    start,
  );
}

function valuesOf(schemas: readonly Schema[]): Suggestion[] {
  const values = schemas.flatMap(
    (each) => each.enum ?? ('const' in each ? [each.const] : each.type === 'boolean' ? [true, false] : []),
  );
  return [...new Set(values.map(String))].map((label) => ({ label, apply: label }));
}

/** `from` is where the word that a suggestion replaces begins. */
export function suggest(
  root: Schema,
  kind: string,
  text: string,
  cursor: number,
): { from: number; options: Suggestion[] } {
  const written = text.slice(0, cursor).split('\n');
  const current = lineOf(written.pop() ?? '');
  const from = cursor - current.rest.length;
  if (!/^[\w$]*$/.test(current.rest) || text[cursor - 1] === ':') return { from, options: [] };
  const above = written.map(lineOf).filter((line) => !isBlank(line));
  const path = pathTo(current, above);
  if (current.name) return { from, options: valuesOf(schemasAt(root, kind, [...path, current.name])) };

  const below = text
    .slice(cursor)
    .split('\n')
    .slice(1)
    .map(lineOf)
    .filter((line) => !isBlank(line));
  const taken = [
    ...(current.dashes.length > 0 ? [] : namesBeside(current, above.toReversed(), true)),
    ...namesBeside(current, below, false),
  ];
  const schemas = schemasAt(root, kind, path);
  const fields = new Map(schemas.flatMap(({ properties = {} }) => Object.entries(properties)));
  const names = [...fields]
    .filter(([name]) => !taken.includes(name))
    .map(([label, field]) => ({
      label,
      apply: `${label}: `,
      info: alternativesOf(field, root).find(({ description }) => description)?.description,
    }));
  return { from, options: [...names, ...(current.dashes.length > 0 ? valuesOf(schemas) : [])] };
}
