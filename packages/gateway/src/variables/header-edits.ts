import type { HeaderFields } from '@conclave/core';
import type { Endpoint, Template, Variable } from '@conclave/definitions';
import { z } from 'zod';
import { headerValueOf } from '../http/text.ts';
import { headerNameField, headerValueField, oneOrMore, templateField } from '../pipeline/index.ts';
import { fill } from './fill.ts';

export interface HeaderEdits {
  /** In lower case. Applied before `set`. */
  readonly remove: readonly string[];
  readonly set: readonly (readonly [name: string, value: Template])[];
}

export interface HeaderRules {
  readonly general?: HeaderEdits | undefined;
  readonly endpoints: readonly (Endpoint & HeaderEdits)[];
}

const MAX_HEADERS = 200;
/** How a body is framed, and what holds for one connection, is the transport's business. */
const OF_THE_TRANSPORT = /^(content-length|transfer-encoding|connection|keep-alive|upgrade|te)$/i;

const valueField = templateField.refine(
  (template) => template.every((part) => typeof part !== 'string' || headerValueField.safeParse(part).success),
  'holds a control character, such as a line end',
);

export const headerRulesSchema = z
  .strictObject({
    set: z
      .record(
        headerNameField.refine((name) => !OF_THE_TRANSPORT.test(name), 'is set by the connection'),
        valueField,
      )
      .refine((set) => Object.keys(set).length <= MAX_HEADERS, `has more than ${MAX_HEADERS} headers`)
      .optional()
      .describe('Values by name, which may hold variables. Each replaces any header of its name'),
    remove: oneOrMore(
      headerNameField.refine((name) => !name.includes('*'), 'has *, but only whole names can be removed'),
      MAX_HEADERS,
    )
      .optional()
      .describe('Names; applied before `set`'),
  })
  .transform(
    ({ set = {}, remove = [] }): HeaderRules => ({
      general: { set: Object.entries(set), remove: remove.map((name) => name.toLowerCase()) },
      endpoints: [],
    }),
  );

export function editHeaders(
  fields: HeaderFields,
  edits: HeaderEdits | undefined,
  resolve: (variable: Variable) => string,
): void {
  if (!edits) return;
  for (const name of edits.remove) fields.removeHeader(name);
  for (const [name, template] of edits.set) fields.setHeader(name, headerValueOf(fill(template, resolve)));
}
