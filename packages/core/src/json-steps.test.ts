import fc from 'fast-check';
import { expect, test } from 'vitest';
import { atOnce, canonicalJson, inSlices, JsonBoundError, parseJson, streamJson, stringifyJson } from './index.ts';

const RUNS = { seed: 15, numRuns: 1500 };
const ANY = { maxDepth: 1000, maxValues: 1e9 };
const parse = (text, options = {}) => atOnce(parseJson(text, { ...ANY, ...options }));
const outcome = (read) => {
  try {
    return JSON.stringify(read());
  } catch (error) {
    return error.name;
  }
};

test('JSON that is parsed in pieces is what JSON.parse gives', () => {
  fc.assert(
    fc.property(fc.json(), fc.integer({ min: 1, max: 30 }), fc.nat(2), (json, pieceLength, indent) => {
      const text = JSON.stringify(JSON.parse(json), null, indent);
      expect(JSON.stringify(parse(text, { pieceLength }))).toBe(JSON.stringify(JSON.parse(text)));
    }),
    RUNS,
  );
});

test('damaged JSON is rejected exactly where JSON.parse rejects it', () => {
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...'[]{},:"\\ 1', '', '[]', '"__proto__":1,', ',[1,2]'));
  fc.assert(
    fc.property(fc.json(), fc.array(edit, { maxLength: 3 }), fc.integer({ min: 1, max: 12 }), (json, edits, length) => {
      const text = edits.reduce((before, [place, cut, added]) => {
        const at = place % (before.length + 1);
        return before.slice(0, at) + added + before.slice(at + cut);
      }, `{"a":[${json},${json}],"b":{"c":${json}}}`);
      const read = () => parse(text, { pieceLength: length, onDuplicate() {} });
      expect(outcome(read)).toBe(outcome(() => JSON.parse(text)));
    }),
    { ...RUNS, numRuns: 6000 },
  );
});

test('depth and the count of values are bounded exactly, and before the rest is read', () => {
  expect(parse('[[1,"[,["],{}]', { maxDepth: 2, maxValues: 5 })).toEqual([[1, '[,['], {}]);
  expect(() => parse('[[1,"[,["],{}]', { maxValues: 4 })).toThrow('it holds more than 4 values');
  const deep = parseJson('['.repeat(8e6) + ']'.repeat(8e6), { ...ANY, maxDepth: 128 });
  expect(() => deep.next()).toThrow(JsonBoundError);
});

test('a name that comes twice is reported with its path, however it is escaped', () => {
  const paths = [];
  const text = '{"a":[0,{"b":1,"c":{"b":2},"\\u0062":3}],"a":null}';
  parse(text, { onDuplicate: (path) => paths.push(path) });
  expect(paths).toEqual([['a', 1, 'b'], ['a']]);
});

test('JSON that is written in steps is the same text', () => {
  fc.assert(
    fc.property(fc.jsonValue(), fc.jsonValue(), (one, other) => {
      const many = Array.from({ length: 2100 }, (_, at) => (at % 700 ? at : one));
      const value = { z: many, gone: undefined, 7: [undefined, { b: many, a: other }], date: new Date(0) };
      expect(atOnce(stringifyJson(value))).toBe(JSON.stringify(value));
      const parts = [];
      atOnce(streamJson(value, (part) => parts.push(part), true));
      expect(parts.join('')).toBe(canonicalJson(value));
    }),
    { ...RUNS, numRuns: 30 },
  );
});

test('long work in slices lets the event loop turn', async () => {
  let hasTurned = false;
  setImmediate(() => {
    hasTurned = true;
  });
  function* untilTurned() {
    while (!hasTurned) yield;
    return 'done';
  }
  expect(await inSlices(untilTurned())).toBe('done');
});
