// Fields that the schemas of several features have.

import { parseAmount, parsedBy, pemIn, type Unit } from '@conclave/core';
import {
  AMOUNT_RULES,
  type Endpoint,
  EVERY_PATH,
  Expression,
  MAX_URL_LENGTH,
  parseTarget,
  type Template,
} from '@conclave/definitions';
import { z } from 'zod';

/** A config may have a rule for each endpoint. In our format the route has chosen already, so one rule is enough. */
export const forEveryRequest = <Rule extends object>(rule: Rule): readonly (Endpoint & Rule)[] => [
  { path: EVERY_PATH, ...rule },
];

export const statusField = z.int().min(200).max(599);
export const expressionField = z
  .string()
  .max(1024)
  .transform(parsedBy((text) => new Expression(text)));

/** Stands in a document for a text with variables of a request, which only a `templateField` takes. */
export class TemplateText {
  readonly template: Template;

  constructor(template: Template) {
    this.template = template;
  }
}

/** YAML reads `1` and `true` as other things than text. A fraction may have lost digits by then, as `1.10` has. */
export const scalarField = z.union([z.string().max(65_536), z.int(), z.boolean()]).transform(String);
export const templateField = z
  .union([
    scalarField,
    z
      .custom<TemplateText>((value) => value instanceof TemplateText, { params: { expected: '' } })
      .meta({ type: 'string' }),
  ])
  .meta({ unit: 'template' })
  .transform((text): Template => (typeof text === 'string' ? [text] : text.template));

export const urlField = z
  .string()
  .max(MAX_URL_LENGTH)
  .refine(
    (url) => !/\s/.test(url.trim()),
    'holds a space; write it as %20, or give settings as fields, as in {url: …, weight: 5}',
  )
  .transform(parsedBy(parseTarget));

/** Money is written in dollars, and read as millionths. */
export const amountField = (unit: Unit) =>
  z.number().transform(
    parsedBy((written: number) => {
      const amount = parseAmount(unit, written);
      if (amount === undefined) throw new Error(`expected ${AMOUNT_RULES[unit]}`);
      return amount;
    }),
  );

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

/** The inverse of `oneOrMore`; undefined for no item. */
export function oneOrList<Item>(items: readonly Item[]): Item | Item[] | undefined {
  return items.length > 1 ? [...items] : items[0];
}

/** `true` takes every default. */
export const orDefaults = <Schema extends z.ZodType>(schema: Schema) =>
  z.union([z.literal(true).transform(() => schema.parse({})), schema]);

/** A definition is stored in the clear, and any reader of the admin API sees it. */
export const certificateField = z
  .string()
  .min(1)
  .refine(
    (text) => !pemIn(text)?.includes('PRIVATE KEY'),
    'holds a private key; post it to /tyk/certs and give its id',
  );
export const certificatesField = oneOrMore(certificateField, 1000);
