// Random definitions get the same response to random requests in Tyk's form and in ours.
import { atOnce } from '@conclave/core';
import { formatOf } from '@conclave/definitions';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { serve } from '../../../gateway/src/harness.fixture.ts';
import { standardCompat, tykCompat } from '../compat.ts';
import { allFormats } from '../formats.ts';
import { converter } from './index.ts';

const RUNS = Number(process.env.FUZZ_RUNS ?? 40);
const SEED = Number(process.env.FUZZ_SEED ?? 17);

const pathOf = (segment) => fc.array(segment, { minLength: 1, maxLength: 3 }).map((all) => `/${all.join('/')}`);
const method = fc.constantFrom('GET', 'POST');
const path = fc
  .tuple(pathOf(fc.constantFrom('a', 'b', '{id}', '{n:[0-9]+}')), fc.constantFrom('', '', '/.*'))
  .map(([start, rest]) => `/v${start.replace(/\{\w+/g, (name, at) => name + at)}${rest}`);
const rules = (fields) => fc.array(fc.record({ path, method, ...fields }), { maxLength: 3 });
const mark = fc.constantFrom('1', '2', '3');
const headers = { add_headers: fc.dictionary(fc.constantFrom('x-a', 'x-b'), mark, { noNullPrototype: true }) };
const sometimes = (list) => fc.oneof({ weight: 3, arbitrary: fc.constant([]) }, list);

const version = fc.record({
  use_extended_paths: fc.constant(true),
  global_headers: fc.constantFrom({}, { 'x-a': 'all' }),
  global_response_headers: fc.constantFrom({}, { 'x-b': 'all' }),
  extended_paths: fc.record({
    ignored: rules({}),
    black_list: rules({}),
    white_list: sometimes(rules({})),
    mock_response: sometimes(rules({ code: fc.constant(202), body: mark })),
    internal: sometimes(rules({})),
    size_limits: rules({ size_limit: fc.constantFrom(1, 100) }),
    transform_headers: rules(headers),
    transform_response_headers: rules(headers),
    method_transforms: sometimes(rules({ to_method: fc.constant('PUT') })),
    url_rewrites: sometimes(
      rules({ match_pattern: fc.constant('/(\\w+)$'), rewrite_to: mark.map((to) => `/to${to}/$1`) }),
    ),
  }),
});
const request = fc.record({
  line: fc.tuple(method, pathOf(fc.constantFrom('a', 'b', '7', 'c'))).map(([verb, rest]) => `${verb} /shop/v${rest}`),
  key: fc.constantFrom('good', 'good', undefined),
});

const ANCHORED = { ...tykCompat, anchorPathStart: true, anchorPathEnd: true };

test.each([
  ['the default settings', standardCompat],
  ['tyk.conf, with anchored paths', ANCHORED],
])('under %s', async (_, compat) => {
  const { gateway, send, putKey, origin } = await serve([]);
  await putKey('good');
  const formats = allFormats(compat);
  const read = (document) => atOnce(formatOf(formats, 'api', document).read(document));
  const statuses = new Set();
  async function responses(api, requests) {
    gateway.apply(new Map([['shop', api]]));
    const all = [];
    for (const { line, key } of requests) {
      const { status, headers, json, body } = await send(line, { key, body: line.startsWith('POST') ? 'body' : '' });
      const marks = (some) => [some?.['x-a'], some?.['x-b'], some?.authorization];
      statuses.add(status);
      all.push([
        line,
        key,
        status,
        marks(headers),
        json?.method,
        json?.url,
        marks(json?.headers),
        status === 202 && body,
      ]);
    }
    return all;
  }
  const requests = fc.array(request, { minLength: 12, maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(version, fc.boolean(), requests, async (Default, use_keyless, requests) => {
      const definition = structuredClone({
        ...{ api_id: 'shop', name: 'shop', org_id: 'acme', active: true, use_keyless },
        version_data: { not_versioned: true, versions: { Default } },
        proxy: { listen_path: '/shop/', target_url: origin, strip_listen_path: true },
      });
      const { document, notes } = converter(compat).api(definition);
      expect(notes.filter(({ kind }) => kind === 'lost')).toEqual([]);
      const expected = await responses(read(definition), requests);
      expect(await responses(read(document), requests), JSON.stringify(document)).toEqual(expected);
    }),
    { seed: SEED, numRuns: RUNS, includeErrorInReport: true },
  );
  expect([...statuses]).toEqual(expect.arrayContaining([200, 202, 401, 403, 413]));
});
