import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { standardCompat } from '../index.ts';
import { importInSteps } from './import.ts';
import { faultOf, imported, OPTIONS, posting, requestTo, to, withBody } from './oas.fixture.ts';
import { readOasApi, readOasInSteps } from './read/api.ts';

const FORM = 'application/x-www-form-urlencoded';
const [integer, string, nothing] = [{ type: 'integer' }, { type: 'string' }, { type: 'null' }];
const listOf = (items) => ({ type: 'array', items });
const objectOf = (properties, more) => ({ type: 'object', properties, ...more });
const unset = { type: 'string', enum: [''] };
const range = { anyOf: [objectOf({ gte: integer }), integer] };
const withForm = (schema, encoding) => imported({ requestBody: { content: { [FORM]: { schema, encoding } } } });

test.each([
  [{ schema: { anyOf: [listOf(integer), nothing] } }, ['p=1&p=2', 'p=1'], ['p=1&p=x', 'p=x']],
  [{ schema: { anyOf: [listOf(string), nothing] } }, ['p=1&p=a', 'p=true'], []],
  [{ schema: { oneOf: [listOf(integer), integer] }, explode: false }, ['p=1,2', 'p=1'], ['p=1,x']],
  [{ schema: { allOf: [{ allOf: [listOf(integer)] }] } }, ['p=1&p=2'], ['p=x']],
  [{ schema: { type: ['array', 'null'], items: integer } }, ['p=1'], ['p=x']],
  [{ schema: range, style: 'deepObject' }, ['p[gte]=1', 'p%5Bgte%5D=1', 'p=1'], ['p[gte]=abc', 'p=x', 'p=1&p[gte]=x']],
  [{ schema: range }, ['p[gte]=1', 'p=1'], ['p[gte]=abc', 'p=x']],
  [{ schema: listOf(integer), style: 'deepObject' }, ['p[]=1&p[]=2', 'p[0]=1'], ['p[]=x', 'p[a]=1']],
  [{ schema: objectOf({ a: objectOf({ b: integer }) }), style: 'deepObject' }, ['p[a][b]=1'], ['p[a][b]=x', 'p[a]=1']],
  [{ schema: { type: 'object', additionalProperties: integer }, style: 'deepObject' }, ['p[k]=1'], ['p[k]=x']],
  [{ schema: objectOf({ x: integer }), explode: false }, ['p=x,1'], ['p=x,y']],
  [{ schema: { type: 'boolean' } }, ['p=True', 'p=1', 'p=F', 'p=FALSE'], ['p=maybe', 'p=tRUE', 'p=2']],
  [{ schema: { enum: [1, 'a'] } }, ['p=1', 'p=a'], ['p=2']],
  [{ schema: { minLength: 2 } }, ['p=12'], ['p=a']],
  [{ schema: { anyOf: [{ ...integer, minimum: 5 }, unset] } }, ['p=5', 'p='], ['p=4']],
])('the parameter %j takes %j and not %j', async (parameter, good, bad) => {
  const document = imported({ parameters: [{ name: 'p', in: 'query', ...parameter }] }, { openapi: '3.1.0' });
  for (const query of good) expect(await faultOf(document, { query }), query).toBeUndefined();
  for (const query of bad) expect(await faultOf(document, { query }), query).toMatch(/^parameter "p" in query: /);
});

describe('a form', () => {
  const schema = objectOf(
    {
      meta: { anyOf: [{ type: 'object', additionalProperties: string }, unset] },
      items: listOf(objectOf({ price: string, count: integer }, { required: ['price'] })),
      ids: listOf(integer),
      'odd[name]': integer,
      age: integer,
    },
    { additionalProperties: false },
  );
  const document = withForm(schema, { meta: { style: 'deepObject', explode: true }, ids: { explode: false } });

  test.each([
    ['meta[k]=v&meta[n]=1', undefined],
    ['meta=', undefined],
    ['meta={"k":"v"}', undefined],
    ['items[0][price]=5&items[0][count]=2&items[1][price]=a+b', undefined],
    ['items[][price]=5&items[][count]=2&items[][price]=6', undefined],
    ['ids=1,2&odd[name]=1', undefined],
    ['items[0][price]=5&items[1][count]=2', /items.1: .*price/],
    ['items[0][price]=5&items[0][count]=x', /items.0.count/],
    ['meta[k][deeper]=v', /meta/],
    ['ids=1,x', /ids.1/],
    ['age[x]=1', /additional/],
    ['age=1&age=2', /age/],
    [`meta${'[a]'.repeat(33)}=1`, /nested deeper than 32/],
    ['age=1&'.repeat(10_001), /more than 10000 fields/],
  ])('case %#', async (body, expected) => {
    expect(await faultOf(document, posting(body, FORM))).toEqual(expected && expect.stringMatching(expected));
  });

  test('of any text is judged, and changes no prototype', async () => {
    const part = fc.constantFrom(...'meta items ids __proto__ constructor [ ] [] [0] = & % %5B + , 1 x {'.split(' '));
    const property = fc.asyncProperty(fc.array(part, { maxLength: 20 }), async (parts) => {
      expect((await faultOf(document, posting(parts.join(''), FORM))) ?? 'request body').toMatch(/^request body/);
      expect(Object.keys(Object.prototype)).toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe('a property that is readOnly', () => {
  const schemas = {
    Id: { allOf: [{ ...integer, readOnly: true }] },
    Stored: objectOf({ id: to('Id') }),
    Named: { required: ['id'] },
  };
  const verdictOn = (schema) => faultOf(withBody(schema, { components: { schemas } }), posting('{"inner":{}}'));

  test.each([
    { allOf: [to('Stored'), { required: ['id'] }] },
    { allOf: [to('Stored')], required: ['id'] },
    { allOf: [to('Named'), { allOf: [to('Stored')] }] },
    { ...schemas.Stored, oneOf: [to('Named')] },
  ])('is not required by %j', async (schema) => expect(await verdictOn(schema)).toBeUndefined());

  test('says nothing of another object that has the same schema', async () => {
    const schema = { allOf: [to('Stored'), to('Named'), objectOf({ inner: to('Named') })] };
    expect(await verdictOn(schema)).toMatch(/inner: .*'id'/);
  });
});

describe('a pattern that RE2 cannot run', () => {
  const verdictOn = (pattern, text) => faultOf(withBody({ pattern }), posting(JSON.stringify(text)));

  test.each([
    ['^(?!-)\\d+$', '12', '-12'],
    ['^[a-z]{1,2000}$', 'a'.repeat(2000), 'a'.repeat(2001)],
    ['^(?=.*\\d)[\\w\\-\\_]+$', 'a1', 'ab'],
    ['^(.)\\1$', 'aa', 'ab'],
  ])('%s is checked', async (pattern, good, bad) => {
    expect(await verdictOn(pattern, good)).toBeUndefined();
    expect(await verdictOn(pattern, bad)).toMatch(/must match pattern/);
  });

  test('is stopped if it backtracks without end', async () => {
    expect(await verdictOn('^(?!b)(a+)+$', `${'a'.repeat(60)}!`)).toMatch(/could not be checked/);
  });
});

test.each([{ pattern: 'a++(' }, { pattern: '(?!a)\\p{Alnum}' }, { minLength: '9' }])(
  '%j is passed over with a warning, and the rest is checked',
  async (odd) => {
    const document = withBody({ ...odd, maxLength: 2 });
    expect(readOasApi(document, standardCompat).warnings).toEqual([
      { path: 'paths./pets/{id}.post', message: expect.stringContaining('is not checked') },
    ]);
    expect(await faultOf(document, posting('"ab"'))).toBeUndefined();
    expect(await faultOf(document, posting('"abc"'))).toMatch(/more than 2/);
  },
);

test('a schema with thousands of properties is checked to its last', async () => {
  const properties = Object.fromEntries(Array.from({ length: 3000 }, (_, at) => [`p${at}`, integer]));
  const document = withBody(objectOf(properties, { additionalProperties: false }));
  expect(await faultOf(document, posting('{"p2999":"x"}'))).toBe('request body: p2999: must be integer');
  expect(await faultOf(document, posting('{"p3000":1}'))).toMatch(/additional/);
});

test('a large description is imported and read in steps, each of which looks at few operations', () => {
  let seen = new Set();
  const operation = (at) => ({
    get parameters() {
      seen.add(at);
      return [{ name: 'id', in: 'path', schema: integer }];
    },
  });
  const paths = Object.fromEntries(Array.from({ length: 1000 }, (_, at) => [`/${at}/{id}`, { post: operation(at) }]));
  function run(steps) {
    for (;;) {
      seen = new Set();
      const { done, value } = steps.next();
      expect(seen.size).toBeLessThan(100);
      if (done) return value;
    }
  }
  const document = run(importInSteps({ openapi: '3.0.3', info: { title: 'Large' }, paths }, OPTIONS));
  expect(
    run(readOasInSteps(document, standardCompat)).features.validation.operations.match(requestTo('POST', '/999/1'))
      .value,
  ).toBeDefined();
});
