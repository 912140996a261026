// Fields that the schemas of several features have.

import { parsedBy } from '@conclave/core';
import { type Endpoint, Expression, PathPattern, STANDARD_PATHS, type Template } from '@conclave/definitions';
import { z } from 'zod';

type Rules<Shape extends z.ZodRawShape> = readonly (Endpoint &
  ([keyof Shape] extends [never] ? unknown : z.output<z.ZodObject<Shape>>))[];

/** A list of rules, each for the requests with a path and, if given, a method. The first rule that matches applies. */
export function endpointRules<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<Rules<Shape>> {
  const path = z.string().transform(parsedBy((text) => new PathPattern(text, STANDARD_PATHS)));
  const rule = z.strictObject({ path, method: z.string().toUpperCase().optional(), ...shape });
  return z.array(rule).default([]) as unknown as z.ZodType<Rules<Shape>>;
}

export const textsField = z.array(z.string()).readonly().default([]);

export const errorStatusField = z.int().min(200).max(599).optional();

export const expressionField = z.string().transform(parsedBy((text) => new Expression(text)));

/** Plain text, or text and variables in turn. */
export const templateField = z.union([
  z.string().transform((text): Template => [text]),
  z.custom<Template>(Array.isArray),
]);

export const headerNameField = z.string().regex(/^[\w!#$%&'*+.^`|~-]{1,256}$/, 'is not a header name');
export const headerValueField = z.string().regex(/^[\t\P{Cc}]*$/u, 'holds a control character');
export const methodNameField = z
  .string()
  .toUpperCase()
  .regex(/^(?!CONNECT$)[A-Z][A-Z_-]{0,31}$/, 'is not a method');

/** One item, or a list of them. */
export function oneOrMore<Item extends z.ZodType>(item: Item, max: number) {
  return z
    .union([item, z.array(item).min(1).max(max)])
    .transform((written) => (Array.isArray(written) ? written : [written]) as z.output<Item>[]);
}
