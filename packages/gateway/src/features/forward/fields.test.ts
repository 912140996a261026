import { generateKeyPairSync } from 'node:crypto';
import { fieldPath } from '@conclave/core';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { upstreamField } from './fields.ts';
import { writeUpstream } from './write.ts';

const [A, B] = ['http://a:3000', 'http://b:3000'];

/** The issues of every branch of each union, with their whole paths. */
function flattened(issues: readonly z.core.$ZodIssue[], base: PropertyKey[] = []): string[] {
  return issues.flatMap((issue) => {
    const path = [...base, ...issue.path];
    if (issue.code !== 'invalid_union') return [`${fieldPath(path)}: ${issue.message}`];
    return issue.errors.flatMap((branch) => flattened(branch, path));
  });
}

test('a URL is one target, with nothing switched on', () => {
  const upstream = upstreamField.parse('h2c://a:3000/v1?x=1');
  expect(upstream).toMatchObject({ target: { origin: 'h2c://a:3000', path: '/v1', query: 'x=1' }, checks: [] });
  for (const field of ['pool', 'eject', 'retry', 'mirror', 'sticky', 'breaker'] as const)
    expect(upstream[field], field).toBeUndefined();
});

test('short forms have the defaults of the long ones', () => {
  const short = { targets: [A, B], retry: true, mirror: B, health_check: '/up', eject: true, breaker: true };
  const long = { ...short, retry: {}, mirror: { url: B }, health_check: [{ url: '/up' }], eject: {}, breaker: {} };
  expect(upstreamField.parse(short)).toEqual(upstreamField.parse(long));
  expect(upstreamField.parse([A, B])).toEqual(upstreamField.parse({ targets: [A, B], eject: true }));
  expect(upstreamField.parse(short)).toMatchObject({
    retry: { statuses: [502, 503, 504], attempts: 2, backoffMs: 25, budget: 0.2, maxBodyBytes: 65_536 },
    mirror: { share: 1, timeoutMs: 5000, maxBodyBytes: 65_536, maxInFlight: 128 },
    eject: { statuses: [502, 503, 504] },
    breaker: { threshold: 0.5, samples: 20, openMs: 30_000, probes: true },
    skipsUnhealthy: true,
  });
});

const privateKey = generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' });

test.for<[unknown, string]>([
  ['a:3000', ': must be an http://'],
  [[A, A], '[1]: is listed twice'],
  [{ targets: [A, B].map((url) => ({ url, name: 'x' })) }, 'targets[1].name: is the name of an earlier target'],
  [{ targets: [{ url: A, weight: 0 }] }, 'targets: needs a target with a weight above 0'],
  [{ targets: [{ url: A, backup: true }] }, 'targets: needs a target that is not a backup'],
  [{ url: A, api: 'b' }, ': expected one of url, targets and api'],
  [{ url: A, path: '/v1' }, 'path: goes only with api'],
  [{ url: A, sticky: 'key' }, 'sticky: has no effect with one target'],
  [{ targets: [A, B], sticky: 'header:' }, 'sticky: expected key, address, cookie or header:<name>'],
  [{ api: 'b', retry: true }, 'retry: has no effect with api'],
  [{ url: A, retry: { attempts: 1 } }, 'retry.attempts: counts the first try too'],
  [{ url: A, retry: { budget: 0.2 } }, 'retry.budget: is a percentage'],
  [{ url: A, breaker: { threshold: '0.5' } }, 'breaker.threshold: is a percentage'],
  [[`${A}/ weight=5`, B], '[0]: holds a space'],
  [{ url: A, health_check: { url: '/up', interval: '0s' } }, 'health_check.interval: expected a duration from 100ms'],
  [{ url: A, health_check: { url: `${A}/up`, port: 9000 } }, 'health_check.port: goes only with a path'],
  [
    { targets: Array.from({ length: 21 }, (_, at) => `${A}/${at}`), health_check: Array(1000).fill('/up') },
    'health_check: makes more than 20000',
  ],
  [{ url: A, health_check: 'health' }, 'health_check: expected a path such as /health'],
  [{ url: A, tls: { client_certificate: privateKey } }, 'tls.client_certificate: holds a private key'],
  [{ url: A, tls: { min_version: 1.3, max_version: '1.2' } }, 'tls.min_version: is above max_version'],
])('rejects case %#', ([written, message]) => {
  const issues = flattened(upstreamField.safeParse(written).error?.issues ?? []);
  expect(
    issues.filter((issue) => issue.startsWith(message)),
    issues.join('\n'),
  ).not.toEqual([]);
});

test('a share below 1% is written with its sign', () => {
  const { retry, breaker } = upstreamField.parse({ url: A, retry: { budget: 0 }, breaker: { threshold: '0.5%' } });
  expect([retry?.budget, breaker?.threshold]).toEqual([0, 0.005]);
});

test.for<[unknown, number[]]>([
  [undefined, [502, 503, 504, 500]],
  [{ after: 5 }, [502, 503, 504, 500]],
  [{ on: [503] }, [503]],
  [false, []],
])('with eject: %j, and retries on 429 and 500, %j eject a target', ([eject, statuses]) => {
  expect(upstreamField.parse({ targets: [A, B], retry: { on: [429, 500] }, eject }).eject?.statuses).toEqual(statuses);
});

test('a check that fits no target is written as one that only reports', () => {
  const upstream = upstreamField.parse({ targets: [A, B], health_check: [`${A}/up`, 'http://a:9000/up'] });
  expect(writeUpstream(upstream)).toMatchObject({
    health_check: [`${A}/up`, { url: 'http://a:9000/up', report_only: true }],
  });
});

test('has a JSON Schema', () => {
  expect(z.toJSONSchema(upstreamField, { io: 'input' }).anyOf).toHaveLength(3);
});

test.for<unknown>([
  A,
  'https://a/v1/?x=1',
  { api: 'bank', path: '/v2', preserve_host: true },
  { targets: [{ url: A, weight: 9 }, B], health_check: '/up', eject: { on: [] }, breaker: true },
  {
    url: A,
    health_check: [
      { url: `${B}/up?a=1`, method: 'POST', headers: { a: 'b' }, body: 'hi', timeout: '2s', report_only: true },
      { url: '/up', port: 9000, body_base64: '/w==', report_only: true },
    ],
    breaker: { threshold: '7%', min_requests: 0, open_for: '0s', probe: false },
    keep_trailing_slash: true,
  },
  {
    url: 'https://a',
    tls: {
      ca: 'ca.pem',
      client_certificate: { a: 'a.pem', '*': ['b.pem', 'c.pem'] },
      pins: ['one', 'two'],
      skip_verify: true,
      check_common_name: true,
      min_version: '1.0',
      max_version: '1.3',
      ciphers: ['ECDHE-RSA-AES128-GCM-SHA256'],
    },
  },
])('writes case %# as it was read', (written) => {
  const upstream = upstreamField.parse(written);
  expect(writeUpstream(upstream, upstream.breaker)).toEqual(written);
});
