import { atOnce, isJsonObject } from '@conclave/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readOwn } from '../harness.fixture.ts';
import { editJson } from './body.ts';
import { bodySchemaOf } from './fields.ts';

const BOUNDS = { maxBytes: 1 << 20, maxJsonDepth: 64, maxJsonValues: 100_000 };
const schema = bodySchemaOf('');

function stepsOf(fields, body) {
  const config = schema.parse(fields);
  return editJson(Buffer.from(body), { ...config, set: config.set.map(([path, [text]]) => [path, text]) }, BOUNDS);
}
const edited = (fields, body) => atOnce(stepsOf(fields, body)).toString();

test.each(['items[*].a', 'items[].a', 'items.*.a', '$.items[*].a', '.items[].a', 'items.a', '["items"][*][\'a\']'])(
  '%s names a field of each item',
  (remove) =>
    expect(edited({ remove }, '{"items":[{"a":1,"b":2},3,{"a":4}],"a":5}')).toBe('{"items":[{"b":2},3,{}],"a":5}'),
);

test.each([
  [{ remove: ['[0]', '$[1]', '3'] }, '[1,2,3,4]', '[3]'],
  [{ remove: 'a' }, '[{"a":1},[{"a":2}]]', '[{},[{}]]'],
  [{ remove: ['a\\.b', '["c.d"]', '\\*', '$ref'] }, '{"a.b":1,"c.d":2,"*":3,"$ref":4,"a":{"b":5}}', '{"a":{"b":5}}'],
  [{ remove: '*.a' }, '{"x":{"a":1},"y":{"a":2}}', '{"x":{},"y":{}}'],
  [{ remove: ['a', 'é😀'] }, '{"a":1,"\\u0061":2,"é😀":3,"\\u00e9\\ud83d\\ude00":4,"A":5}', '{"A":5}'],
  [{ remove: 'u.a' }, '{"u":{"a":1},"u":{"a":2,"b":3}}', '{"u":{"b":3}}'],
  [{ remove: 'scope', set: { role: 1 }, ignore_case: true }, '{"ROLE":2,"ſcope":3,"Role":4}', '{"role":1}'],
  [{ remove: 'a' }, '\ufeff {"a":1, "b": [ 1 ]}\n', '{"b":[ 1 ]}'],
  [{ remove: 'a' }, '12', '12'],
  [{ set: { a: null } }, '{"a":1,"b":2,"\\u0061":3}', '{"a":null,"b":2}'],
  [{ set: { 'a.b.c': [1, { é: 'é"' }] } }, '{"z":1}', '{"z":1,"a":{"b":{"c":[1,{"é":"é\\""}]}}}'],
  [{ set: { 'a.b': 1 } }, '{"a":"text"}', '{"a":{"b":1}}'],
  [{ set: { a: { x: 1 }, 'a.y': 2 } }, '{}', '{"a":{"x":1,"y":2}}'],
  [
    { set: { 'a[*].x': 1, 'b[*].x': 1, 'c[0]': 1, 'c[5]': 1 } },
    '{"a":[{},null],"c":[0]}',
    '{"a":[{"x":1},null],"c":[1]}',
  ],
  [{ set: { '$.__proto__.a': 1 } }, '{"__proto__":{"b":2}}', '{"__proto__":{"b":2,"a":1}}'],
  [{ rename: { b: 'x' } }, '{"x":0,"a":1,"b":2,"c":3}', '{"a":1,"x":2,"c":3}'],
  [{ rename: { a: 'b', b: 'a' } }, '{"a":1,"b":2}', '{"b":1,"a":2}'],
  [{ rename: { 'u.a': 'x', 'u.b': 'u.y', u: 'v' } }, '{"u":{"a":1,"b":2,"c":3}}', '{"v":{"x":1,"y":2,"c":3}}'],
  [{ rename: { 'u.a': '$.a', b: 'm.b' } }, '{"u":{"a":1},"b":2}', '{"u":{},"a":1,"m":{"b":2}}'],
  [{ rename: { 'i[*].a': 'i[].p.a' } }, '{"i":[{"a":1},{"b":2}]}', '{"i":[{"p":{"a":1}},{"b":2}]}'],
  [{ rename: { a: 'a.b', missing: 'c' } }, '[{"a":1,"c":2}]', '[{"c":2,"a":{"b":1}}]'],
  [{ keep: ['i[*].a', 'u'] }, '{"u":{"x":1},"i":[{"a":1,"b":2},"text",{}],"z":1}', '{"u":{"x":1},"i":[{"a":1},{}]}'],
  [{ keep: ['u.a', 'i[1]'] }, '{"u":"text","i":[1,2,3]}', '{"i":[2]}'],
  [{ keep: 'a' }, '[{"a":1,"b":2}]', '[{"a":1}]'],
  [{ keep: ['a', 'y.k'], rename: { a: 'x', b: 'y' } }, '{"a":1,"b":{"k":2,"l":3},"c":4}', '{"x":1,"y":{"k":2}}'],
  [{ set: { a: 1 }, rename: { b: 'c' }, remove: ['a', 'c'], keep: 'b' }, '{"a":0,"b":2,"d":3}', '{"c":2,"a":1}'],
])('%j on %s gives %s', (fields, body, expected) => {
  expect(edited(fields, body)).toBe(expected);
});

test('a large object is edited like a small one', () => {
  const rest = Array.from({ length: 100 }, (_, at) => `"k${at}":${at}`).join();
  const fields = { remove: 'c', rename: { a: 'b', b: 'x' }, set: { a: 5, c: 6 } };
  expect(edited(fields, `{"a":0,"b":2,"c":3,${rest},"a":1,"c":4}`)).toBe(`{"b":1,"x":2,${rest},"a":5,"c":6}`);
});

test('numbers, escapes and the order of names survive', () => {
  const rest = '"9":12345678901234567890,"1":1.10,"e":1e400,"z":-0,"\\u0073":"\\ud800\\/é"';
  expect(edited({ remove: 'a', rename: { b: 'c' } }, `{"a":1,${rest},"b":9007199254740993}`)).toBe(
    `{${rest},"c":9007199254740993}`,
  );
});

test.each([
  [Buffer.from([0x22, 0xff, 0x22]), 'it is not UTF-8'],
  ['['.repeat(500_000), 'nested deeper than 64'],
  [`[${'1,'.repeat(100_000)}1]`, 'more than 100000 values'],
  ['{"a":1}{"a":2}', 'not valid JSON'],
])('a body that cannot be read is an error (%#)', (body, message) => {
  expect(() => edited({ remove: 'a' }, body)).toThrow(message);
});

test('edits cannot make a small body huge', () => {
  const body = `[${'{},'.repeat(60_000)}{}]`;
  expect(() => edited({ set: { a: 'x'.repeat(1000) } }, body)).toThrow('once edited');
  expect(() => edited({ set: { a: 1, b: 2 } }, body)).toThrow('too many fields');
});

test.each([
  `"${'a'.repeat(900_000)}"`,
  `"${'\\n'.repeat(400_000)}"`,
  `${' '.repeat(900_000)}1`,
  `[${'{"a":1},'.repeat(40_000)}1]`,
])('long work can be paused (%#)', (body) => expect([...stepsOf({ remove: 'a' }, body)].length).toBeGreaterThan(90));

test.each([
  [{}, 'response_body: needs set, rename, remove or keep'],
  [{ remove: ['a', 'a..b'] }, 'response_body.remove[1]: has two dots'],
  [{ remove: 'a.' }, 'ends in a dot'],
  [{ remove: 'a[-1]' }, 'has brackets that are not'],
  [{ remove: 'a[0]b' }, 'is not a path'],
  [{ remove: '/a/b' }, 'write a path with dots'],
  [{ remove: 'a, b' }, 'has a comma'],
  [{ remove: 'secret_*' }, 'has * within a name'],
  [{ keep: '$' }, 'names no field'],
  [{ keep: [] }, 'is empty'],
  [{ set: { 'a[': 1 } }, 'has brackets'],
  [{ set: { a: 2 ** 60 } }, 'response_body.set.a: holds a number'],
  [{ rename: { 'a[0]': 'b' } }, 'from a name to a name'],
  [{ rename: { 'a[*].b': '$.b' } }, 'within one item'],
])('%j is an error', (response_body, message) => {
  expect(() => readOwn({ kind: 'api', response_body })).toThrow(message);
});

const SEEDED = { seed: 1, numRuns: 2000 };

function outcomeOf(read) {
  try {
    return read();
  } catch {
    return 'rejected';
  }
}

test('what is valid is what JSON.parse takes', () => {
  const pieces = [...'{}[],:" \n\\-.0e1+é\u0001', '"a"', '"\\u00e9"', '\\u12', 'true', 'nul', '{}', '[]', '"b":'];
  const piece = fc.constantFrom(...pieces);
  const damaged = fc
    .tuple(fc.json({ maxDepth: 3 }), fc.nat(), fc.nat(2), fc.option(piece, { nil: '' }))
    .map(([text, at, cut, added]) => text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut));
  const texts = fc.oneof(
    damaged,
    fc.array(piece, { maxLength: 6 }).map((all) => all.join('')),
  );
  const agrees = (text) => {
    const output = outcomeOf(() => edited({ remove: '*.*.absent' }, text));
    expect(output === 'rejected' ? output : JSON.parse(output)).toEqual(outcomeOf(() => JSON.parse(text)));
  };
  fc.assert(fc.property(texts, agrees), SEEDED);
});

/** The same edits on parsed values, for a path of names. */
function changeAt(value, [name, ...rest], change, makesParents) {
  if (Array.isArray(value)) for (const item of value) changeAt(item, [name, ...rest], change, makesParents);
  if (!isJsonObject(value)) return;
  if (rest.length === 0) return change(value, name);
  if (makesParents && !(value[name] instanceof Object)) value[name] = {};
  changeAt(value[name], rest, change, makesParents);
}

function kept(value, path) {
  if (path.length === 0) return value;
  if (Array.isArray(value)) return value.map((item) => kept(item, path)).filter((item) => item !== undefined);
  return isJsonObject(value) ? { [path[0]]: kept(value[path[0]], path.slice(1)) } : undefined;
}

test('edits agree with the same edits on what JSON.parse gives', () => {
  const name = fc.constantFrom('"a"', '"\\u0061"', '"b"', '"é"', '"\\u00E9"');
  const { container } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, fc.constantFrom('1', 'null', '"x\\"}"'), tie('container')),
    container: fc.oneof(
      fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items.join(' ,')}]`),
      fc.array(fc.tuple(name, tie('value')), { maxLength: 4 }).map((all) => `{${all.map((each) => each.join(': '))}}`),
    ),
  }));
  const path = fc.array(fc.constantFrom('a', 'b', 'é'), { minLength: 1, maxLength: 3 });
  const agrees = (text, keep, remove, from, set) => {
    const expected = JSON.parse(keep ? JSON.stringify(kept(JSON.parse(text), keep)) : text);
    changeAt(expected, remove, (object, key) => delete object[key]);
    changeAt(expected, from, (object, key) => Object.assign(object, { new: object[key], [key]: undefined }));
    changeAt(expected, set, (object, key) => Object.assign(object, { [key]: 7 }), true);
    const fields = {
      keep: keep?.join('.'),
      remove: remove.join('.'),
      rename: { [from.join('.')]: 'new' },
      set: { [set.join('.')]: 7 },
    };
    expect(JSON.parse(edited(fields, text))).toEqual(expected);
  };
  fc.assert(fc.property(container, fc.option(path, { freq: 2 }), path, path, path, agrees), SEEDED);
});
