// `match` as our format writes it.
import { METHODS } from 'node:http';
import { parsedBy } from '@conclave/core';
import {
  EVERY_PATH,
  PathExpression,
  type PathRule,
  percentField,
  type RequestMatch,
  RoutePath,
  type RoutePathOptions,
  type Share,
  type ValueCondition,
  type ValueTest,
} from '@conclave/definitions';
import { z } from 'zod';
import { expressionField, headerNameField, oneOrMore, scalarField } from '../pipeline/index.ts';
import { didYouMean } from './issues.ts';

const MAX_VALUES = 1000;
const MAX_CONDITIONS = 32;
const MAX_LENGTH = 1024;

function checkMethod(written: string): string {
  const method = written.toUpperCase();
  if (METHODS.includes(method) || method === 'QUERY') return method;
  const meant = didYouMean(
    method,
    METHODS.map((each) => each.toLowerCase()),
  ).replace(/\w+\?$/, (name) => name.toUpperCase());
  throw new Error(`names a method that HTTP does not have${meant || '; leave it out for every method'}`);
}

const pathField = z.union([
  z
    .string()
    .max(MAX_LENGTH)
    .transform(parsedBy((text) => new RoutePath(text))),
  z
    .strictObject({
      regex: expressionField.describe('Matches anywhere, unless it is anchored with `^` or `$`'),
      full: z.boolean().optional().describe("It is also tried with the API's own path in front"),
    })
    .transform(({ regex, full }) => new PathExpression(regex.source, full === true)),
]);

const testField = z.union([
  z.boolean().transform((isPresent): ValueTest => ({ isPresent })),
  z
    .strictObject({ regex: expressionField.describe('Matches anywhere in the value') })
    .transform(({ regex }): ValueTest => regex),
  oneOrMore(scalarField, MAX_VALUES),
]);
const testsOf = (name: z.ZodString) =>
  z
    .record(name, testField)
    .refine((tests) => Object.keys(tests).length > 0, 'is empty')
    .refine((tests) => Object.keys(tests).length <= MAX_CONDITIONS, `has more than ${MAX_CONDITIONS} conditions`)
    .optional();
const nameField = z.string().min(1).max(256);
const hostField = z
  .string()
  .toLowerCase()
  .regex(
    /^(\*\.)?([\w-]+(\.[\w-]+)*|\[[\da-f:]+\])(:\d+)?$/,
    'expected a host name such as api.example.com or *.example.com',
  );

const longForm = z
  .strictObject({
    method: oneOrMore(z.string().transform(parsedBy(checkMethod)), 32)
      .optional()
      .describe('GET takes HEAD too'),
    path: pathField
      .optional()
      .describe("All that follows the API's path. `{name}` is one segment, and a final `/*` the rest"),
    host: oneOrMore(hostField, MAX_VALUES).optional().describe('A name, or `*.` and a domain'),
    headers: testsOf(headerNameField).describe(
      'By name: a value, a list of them, `{regex}`, or `true` or `false` for whether it is there',
    ),
    query: testsOf(nameField).describe('As `headers`'),
    cookies: testsOf(nameField).describe('As `headers`'),
    tenant: oneOrMore(scalarField, MAX_VALUES).optional().describe("The caller's tenant"),
    plan: oneOrMore(scalarField, MAX_VALUES).optional().describe("The caller's plan"),
    percent: percentField.optional().describe('This share of the callers, always the same ones'),
    sticky: z
      .string()
      .regex(
        /^(key|address|(header|cookie):[\w!#$%&'*+.^`|~-]+)$/,
        'expected key, address, header:<name> or cookie:<name>',
      )
      .optional()
      .describe(
        'What tells callers apart for `percent`: `key`, `address`, `header:<name>` or `cookie:<name>`. The key if one is needed, else the address',
      ),
  })
  .refine(({ sticky, percent }) => !sticky || percent !== undefined, {
    path: ['sticky'],
    error: 'has no effect without percent',
  });
export type WrittenMatch = z.output<typeof longForm>;

/** `GET /a`, `GET,POST /a`, `/a` or `GET`. */
function parseShortForm(text: string): WrittenMatch {
  const [, methods = '', path] = /^([^/]*?)\s*(\/.*)?$/s.exec(text.trim()) ?? [];
  const names = methods.split(/[\s,|]+/).filter((name) => name !== '' && name !== '*');
  if (!path && !/^[A-Z\s,|*]+$/.test(methods)) throw new Error('expected a method, a path that starts with /, or both');
  if (path && methods && !/\s\//.test(text)) throw new Error('has a path that does not start with /');
  return {
    method: names.length > 0 ? names.map(checkMethod) : undefined,
    path: path ? new RoutePath(path) : undefined,
  };
}

const shortForm = z.string().max(MAX_LENGTH).transform(parsedBy(parseShortForm));

export const matchField = z
  .union([shortForm, longForm])
  .describe(
    'Which requests; all conditions must hold. The short form is a method, a path or both, as in `GET /users/{id}`',
  );

/** A method and a path alone, as a plan names them. */
export const endpointField = z.union([
  shortForm,
  z.strictObject({ method: longForm.shape.method, path: longForm.shape.path }),
]);

export function pathWith({ path }: WrittenMatch, options: RoutePathOptions): PathRule {
  if (path instanceof RoutePath) return new RoutePath(path.text, options);
  return path && options.ignoreCase ? new PathExpression(path.text, path.seesWholePath, true) : (path ?? EVERY_PATH);
}

function byOf(sticky: string): Share['by'] {
  const [on, name = ''] = sticky.split(':');
  if (on === 'header') return { on, name: name.toLowerCase() };
  return on === 'cookie' ? { on, name } : { on: on === 'key' ? 'key' : 'address' };
}

export interface MatchContext {
  /** The route needs no credential where its API does, so it matches only what it says. */
  readonly opens: boolean;
  readonly hasCallers: boolean;
  readonly salt: string;
}

export function matchOf(written: WrittenMatch, { opens, hasCallers, salt }: MatchContext): RequestMatch {
  const { method, percent, sticky = hasCallers ? 'key' : 'address' } = written;
  const conditions = (on: ValueCondition['on'], tests: WrittenMatch['headers'] = {}): ValueCondition[] =>
    Object.entries(tests).map(([name, test]) => ({ on, name: on === 'header' ? name.toLowerCase() : name, test }));
  return {
    path: opens ? pathWith(written, { mindsFinalSlash: true }) : (written.path ?? EVERY_PATH),
    methods: method?.includes('GET') && !opens ? [...new Set([...method, 'HEAD'])] : method,
    hosts: written.host,
    values: [
      ...conditions('header', written.headers),
      ...conditions('query', written.query),
      ...conditions('cookie', written.cookies),
    ],
    tenants: written.tenant,
    plans: written.plan,
    share: percent === undefined ? undefined : { percent, by: byOf(sticky), salt },
  };
}
