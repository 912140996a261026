import fc from 'fast-check';
import { expect, test } from 'vitest';
import { batchOf, requestLike } from '../analytics.fixture.ts';
import { countOf, recordsOf } from './batch-reader.ts';
import { COST_FIELDS } from './cost.ts';
import { RECORD_FIELDS } from './record.ts';
import { safePathOf } from './safe-path.ts';

test('a batch gives back any text and any size', () => {
  const text = fc.string({ unit: 'binary', minLength: 1 });
  const size = fc.maxSafeNat();
  const request = fc.record({ path: text, tenant: text, keyId: text, serial: size, bytesIn: size, bytesOut: size });
  const property = fc.property(fc.array(request, { maxLength: 40 }), (requests) => {
    const { text: batch } = batchOf(requests, { time: 1000, sequence: 7 });
    expect(countOf(batch)).toBe(requests.length);
    expect(recordsOf(batch)).toMatchObject(
      requests.map(({ path, tenant, keyId, serial, bytesIn, bytesOut }, at) => ({
        id: `run-7-${at}`,
        time: '1970-01-01T00:00:01.000Z',
        request_id: `run-${serial}`,
        path,
        tenant,
        key_id: keyId,
        bytes_in: bytesIn,
        bytes_out: bytesOut,
        gateway_ms: 0.5,
        upstream_ms: 1.5,
      })),
    );
  });
  fc.assert(property, { seed: 7 });
});

test('only the record of a metered request has the fields of its cost', () => {
  const usage = { model: 'small', inputTokens: 3, cachedTokens: 1, outputTokens: 4, firstTokenMs: 1.23456 };
  const [plain, metered] = recordsOf(batchOf([{}, { cost: { requests: 1, tokens: 7, usd: 15, usage } }]).text);
  expect([Object.keys(metered), [...Object.keys(plain), ...COST_FIELDS]]).toEqual([RECORD_FIELDS, RECORD_FIELDS]);
  expect(COST_FIELDS.map((name) => metered[name])).toEqual(['small', 7, 3, 1, 4, 0.000015, 1.235]);
});

test.each([63, 64, 65, 128, 2048])('a batch of %i records keeps each path in its place', (count) => {
  const paths = Array.from({ length: count }, (_, at) => `/"${at}",]`);
  expect(recordsOf(batchOf(paths.map((path) => ({ path }))).text).map(({ path }) => path)).toEqual(paths);
});

test('a record names its target, unless its batch has none or has them in a later format', () => {
  const { text } = batchOf([{ target: 'canary' }, {}, { target: 'http://a:1' }]);
  const targetsIn = (lines) => recordsOf(lines.join('\n')).map(({ target }) => target);
  const lines = text.split('\n');
  expect(targetsIn(lines)).toEqual(['canary', null, 'http://a:1']);
  expect(targetsIn(lines.slice(0, 4))).toEqual([null, null, null]);
  expect(targetsIn(lines.with(5, `2${lines[5].slice(1)}`))).toEqual([null, null, null]);
});

test('a batch of a later format is not guessed at', () => {
  expect(() => recordsOf('2 1\n')).toThrow('not in format 1');
});

test.each([
  ['/shop/orders/7', undefined, '/shop/orders/7'],
  ['/shop/k-12345678.json', 'k-12345678', '/shop/[redacted].json'],
  ['/shop/bob/bobcat', 'bob', '/shop/[redacted]/bobcat'],
  ['/shop/orders', '/', '/shop/orders'],
  [`/a/ck_live_Ab3dEf7h_${'x'.repeat(28)}/b`, undefined, '/a/ck[redacted]/b'],
  [`/a/eyJ${'x'.repeat(20)}.y.z/b`, undefined, '/a/[redacted]/b'],
  [`/v1/links/${'x'.repeat(30)}`, undefined, '/v1/links/[redacted]'],
  [`/a/session.acme.${'x'.repeat(30)}/b`, undefined, '/a/[redacted]/b'],
  ['/tyk/keys/mine', undefined, '/tyk/keys/[redacted]'],
  ['/tyk/v1/keys/mine/rotate', undefined, '/tyk/v1/keys/[redacted]'],
  [`/${'a'.repeat(5000)}`, undefined, `/${'a'.repeat(1023)}`],
])('the path of case %# is written without its secret', (path, credential, safe) => {
  expect(safePathOf(requestLike({ path, credential })[0])).toBe(safe);
});

test('a credential that was escaped in the path is found too', () => {
  const [request] = requestLike({ path: '/a/my%20own%20key', credential: 'my own key' });
  expect(safePathOf({ ...request, decodedPath: '/a/my own key' })).toBe('/a/[redacted]');
});
