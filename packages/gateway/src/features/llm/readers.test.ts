import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EventSplitter } from './event-stream.ts';
import { costOf, mostCostOf, priceOf, tiersOf } from './prices.ts';
import { UsageScanner } from './usage-scanner.ts';

const OPTIONS = { seed: 21, numRuns: 500 };
const cuts = fc.array(fc.nat(12), { minLength: 1 });

function piecesOf(text, lengths) {
  const pieces = [];
  for (let at = 0; at < text.length; at += pieces.at(-1).length)
    pieces.push(text.slice(at, at + 1 + lengths[pieces.length % lengths.length]));
  return pieces;
}

test('the usage at the top is found however the text is cut, and no other', () => {
  const tricky = fc.constantFrom('usage', '"usage":{"a":1}', '\\', '\\"', 'us\\age', '}', '{', ']', 'response');
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      tricky,
      fc.string(),
      fc.nat(),
      fc.array(tie('value')),
      fc.dictionary(tricky, tie('value')),
    ),
  }));
  const property = fc.property(value, value, fc.option(fc.nat()), cuts, (before, after, count, lengths) => {
    const usage = count === null ? undefined : { count, details: { note: '}"' } };
    const scanner = new UsageScanner();
    for (const piece of piecesOf(JSON.stringify({ before, 'my usage': {}, usage, after }, null, count % 2), lengths))
      scanner.add(piece);
    expect(scanner.usage).toEqual(usage);
  });
  fc.assert(property, OPTIONS);
});

test('a stream is cut into the same events however it arrives, and nothing of it is lost', () => {
  const lines = fc.array(fc.stringMatching(/^[a-z: ]{1,8}$/), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.array(lines), fc.constantFrom('\n', '\r\n', '\r'), cuts, (all, end, lengths) => {
    const events = all.map((each) => each.join(end) + end + end);
    const seen = [];
    const splitter = new EventSplitter({ read: (event) => seen[seen.push(event) - 1] });
    const output = piecesOf(`${events.join('')}rest`, lengths).map((piece) => splitter.add(piece));
    expect([seen, output.join(''), splitter.take()]).toEqual([events, events.join(''), 'rest']);
  });
  fc.assert(property, OPTIONS);
});

test('a huge event is skimmed and not held, and the next is read', () => {
  const skimmed = [];
  const splitter = new EventSplitter({
    read: (event) => event.toUpperCase(),
    skim: (piece, isLast) => skimmed.push([piece.length, isLast]),
  });
  expect(splitter.add('x'.repeat(2 << 20)).length).toBe(2 << 20);
  expect(splitter.add('y\n\nnext\n\n')).toBe('y\n\nNEXT\n\n');
  expect(skimmed).toEqual([
    [2 << 20, false],
    [3, true],
  ]);
});

test('no use within the estimate costs more than was reserved, whatever the prices and tiers', () => {
  const rate = fc.nat(1e9);
  const rates = { input: rate, output: rate, cached_input: rate, cache_write: rate, cache_write_1h: rate };
  const tier = fc.record(
    { ...rates, above: fc.nat(1000), service: fc.constant('flex') },
    { requiredKeys: ['input', 'output'] },
  );
  const price = fc.record({ ...rates, tiers: fc.array(tier, { maxLength: 3 }) });
  const parts = fc.record({
    plain: fc.nat(300),
    cached: fc.nat(300),
    written: fc.nat(300),
    writtenForHour: fc.nat(300),
    output: fc.nat(300),
  });
  const property = fc.property(
    price,
    fc.constantFrom(undefined, 'flex'),
    parts,
    fc.nat(50),
    (table, service, used, slack) => {
      const tiers = tiersOf(table, service);
      const input = used.plain + used.cached + used.written + used.writtenForHour;
      const most = mostCostOf(tiers, { input: input + slack, output: used.output }, input + slack, true);
      expect(costOf(tiers, { ...used, input })).toBeLessThanOrEqual(most);
    },
  );
  fc.assert(property, OPTIONS);
});

test('a price is exact beyond what a float holds, and is rounded up', () => {
  expect(costOf([{ input: 999_999_999 }], { input: 999_999_999_999, output: 0 })).toBe(999_999_998_999_001);
});

test('a model has its own price, or that of the longest start of its name', () => {
  const prices = new Map(Object.entries({ '*': 1, 'gpt*': 2, 'gpt-4*': 3, 'gpt-4o': 4 }));
  expect(['x', 'gpt-3', 'gpt-4', 'gpt-4o'].map((name) => priceOf(prices, name))).toEqual([1, 2, 3, 4]);
});
