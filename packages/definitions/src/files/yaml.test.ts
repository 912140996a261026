import { expect, test } from 'vitest';
import { parseYamlText } from './text.ts';

const bounds = { maxDepth: 64, maxValues: 1e6 };
const parse = async (text, options) => (await parseYamlText(text, { bounds, mayBlock: false, ...options }))[0].value;

test.each([
  ['kind: api\nsecret: !env NAME', /^line 2, column 9: YAML drops a tag/],
  ['kind: api\nlist: { 1.10: {} }', /^line 2, column 9: YAML changes how this number/],
  ['- kind: plan\n  tags: [007]', /^line 2, column 10: YAML changes how this number/],
  ['upstream: a\nquery: { v: 2.0 }', /^line 2, column 13: YAML changes how this number/],
  ['a: 1\nb: *nope', /^line 2, column 4: not valid YAML \(no anchor &nope/],
  ['a: &a [*a]', /^line 1, column 8: not valid YAML \(no anchor &a/],
])('%j is rejected at its place', async (text, message) => {
  await expect(parse(text)).rejects.toThrow(message);
});

test("a number is read as YAML does in Tyk's formats and in a schema, but not where it must be exact", async () => {
  expect(await parse('kind: api\nproxy: { rate: 2.0 }')).toEqual({ kind: 'api', proxy: { rate: 2 } });
  expect(await parse('kind: api\nschema: { minimum: 1.0 }\nweight: 0.5')).toMatchObject({ schema: { minimum: 1 } });
  await expect(parse('version: 1.10', { isExact: true })).rejects.toThrow(/put it in quotes/);
});

test('an anchor may be used thousands of times, here in a thread, but aliases may not multiply', async () => {
  const { routes } = await parse(`x: &a { deny: true }\nroutes:\n${'  - { <<: *a }\n'.repeat(2000)}`);
  expect([routes.length, routes[1999]]).toEqual([2000, { deny: true }]);
  for (const use of [(alias) => `[${alias}]`, (alias) => `{ <<: [${alias}] }`]) {
    const levels = Array.from({ length: 12 }, (_, at) => `a${at + 1}: &a${at + 1} ${use(`*a${at}, `.repeat(9))}`);
    await expect(parse(['a0: &a0 { b: c }', ...levels].join('\n'))).rejects.toThrow(/100 times as large/);
  }
});
