import { isJsonObject, type JsonObject, type Steps } from '@conclave/core';
import type { References, Variable } from '@conclave/definitions';
import type { z } from 'zod';
import type { Issues, Path } from './issues.ts';
import { withVariables } from './variables.ts';

/** These hold layers of their own, which are read one by one. */
const isNested = (name: string): boolean => name === 'routes' || name === 'versions';
/** For YAML's anchors, and other tools' notes. Tyk's extensions are unknown fields, since they would not be enforced. */
const isExtension = (name: string): boolean => /^x-(?!tyk|conclave)/.test(name);

export interface LayerInput {
  readonly written: unknown;
  readonly at: Path;
  readonly references: Partial<References>;
  readonly issues: Issues;
  readonly parameters?: readonly string[];
}

/** Reads the variables and then the fields of a document, a version or a route. Undefined where it has an error. */
export function* readLayer<Schema extends z.ZodType>(
  schema: Schema,
  { written, at, references, issues, parameters = [] }: LayerInput,
): Steps<{ readonly fields: z.output<Schema>; readonly variables: Variable[] } | undefined> {
  const variables: Variable[] = [];
  const before = issues.count;
  let value = written;
  if (isJsonObject(written)) {
    const entries = Object.entries(written).filter(([name]) => !(at.length === 0 && isExtension(name)));
    const own = Object.fromEntries(entries.filter(([name]) => !isNested(name)));
    const read = yield* withVariables(own, at, { references, parameters }, issues, variables);
    value = { ...Object.fromEntries(entries), ...(read as JsonObject) };
  }
  const fields = issues.parse(schema, value, at);
  yield;
  return fields === undefined || issues.count > before ? undefined : { fields, variables };
}
