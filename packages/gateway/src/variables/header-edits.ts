import type { HeaderFields } from '@conclave/core';
import type { Variable } from '@conclave/definitions';
import { z } from 'zod';
import { headerValueOf } from '../http/text.ts';
import { endpointRules, templateField } from '../pipeline/index.ts';
import { fill } from './fill.ts';

const editFields = {
  remove: z.array(z.string().toLowerCase()).readonly().default([]).describe('Applied before `set`'),
  set: z
    .array(z.tuple([z.string(), templateField]).readonly())
    .readonly()
    .default([]),
};

const editsSchema = z.strictObject(editFields);

export const headerRulesSchema = z.strictObject({
  general: editsSchema.optional(),
  endpoints: endpointRules(editFields),
});

export type HeaderEdits = z.output<typeof editsSchema>;
export type HeaderRules = z.output<typeof headerRulesSchema>;

export function editHeaders(
  fields: HeaderFields,
  edits: HeaderEdits | undefined,
  resolve: (variable: Variable) => string,
): void {
  if (!edits) return;
  for (const name of edits.remove) fields.removeHeader(name);
  for (const [name, template] of edits.set) fields.setHeader(name, headerValueOf(fill(template, resolve)));
}
