import { ConclaveError } from '@conclave/core';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { until } from '../../../../test/support/wait.js';
import { BY_KEY, serve } from '../harness.fixture.ts';
import { Slot } from './context.ts';
import { defineFeature, REQUEST_PHASES } from './feature.ts';
import { Pending, REAUTHENTICATE, reject, respond } from './results.ts';

const feature = (name, hooks) => defineFeature({ name, create: () => hooks });

/** A feature that notes each of its hooks as it runs. */
function noting(name, seen) {
  const hooks = [...REQUEST_PHASES, 'response', 'responseBody', 'log'];
  return feature(name, Object.fromEntries(hooks.map((hook) => [hook, () => void seen.push(`${name}.${hook}`)])));
}

test('hooks run phase by phase, in the order of the list, and the response meets them in reverse', async () => {
  const seen = [];
  const { send } = await serve({}, { extra: [noting('a', seen), noting('b', seen)] });
  await send('GET /shop/');
  expect(seen).toEqual([
    ...REQUEST_PHASES.flatMap((phase) => [`a.${phase}`, `b.${phase}`]),
    ...['b.response', 'b.responseBody', 'a.response', 'a.responseBody', 'a.log', 'b.log'],
  ]);
});

test('hooks that return no promise all run before the runner returns', async () => {
  const seen = [];
  const { send } = await serve({}, { extra: [noting('a', seen)] });
  const pending = send('GET /shop/');
  expect(seen).toHaveLength(REQUEST_PHASES.length);
  await pending;
});

test('a feature with a schema is not created for an API without its config', async () => {
  const create = vi.fn(() => ({}));
  await serve([{ id: 'a' }, { id: 'b', features: { mine: 7 } }], {
    extra: [defineFeature({ name: 'mine', schema: z.number(), create })],
  });
  expect(create.mock.calls.map(([config, { id }]) => [config, id])).toEqual([[7, 'b']]);
});

test('an early response ends the request: no response hook sees it, and the log hook does', async () => {
  const seen = [];
  const early = feature('early', { authorize: async () => respond({ status: 418, headers: {}, body: 'No' }) });
  const { send } = await serve({}, { extra: [early, noting('a', seen)] });
  expect(await send('GET /shop/')).toMatchObject({ status: 418, body: 'No', stoppedAt: 'early' });
  expect(seen).toEqual(['a.request', 'a.authenticate', 'a.log']);
});

test.each([
  [new ConclaveError('invalid_path', 'why'), { code: 'invalid_path', error: 'The path is not valid: why' }, 0],
  [new ConclaveError('store_unavailable', 'redis at 10.0.0.9'), { error: 'The store is unavailable' }, 0],
  [new Error('secret'), { code: 'internal_error', error: 'Internal error' }, 1],
])('a hook that throws %s costs only its request', async (error, body, logged) => {
  for (const request of [
    () => Promise.reject(error),
    vi.fn().mockImplementation(() => {
      throw error;
    }),
  ]) {
    const { send, errors } = await serve({}, { extra: [feature('broken', { request })] });
    expect([(await send('GET /shop/')).json, errors.length]).toEqual([expect.objectContaining(body), logged]);
  }
});

test.each([
  ['at once', (settle) => settle()],
  ['later', setImmediate],
])('a pending result may be settled %s', async (_, when) => {
  const request = ({ paths }) => {
    const pending = new Pending();
    when(() => pending.settle(paths.sent.rest === '/no' ? reject('api_forbidden') : undefined));
    return pending;
  };
  const { outcomes } = await serve({}, { extra: [feature('waits', { request })] });
  expect(await outcomes(['GET /shop/yes', 'GET /shop/no'])).toEqual([200, 'api_forbidden']);
});

test('a response hook can wait, change the status, or replace the response', async () => {
  const hooks = {
    async response({ paths }, head) {
      head.status = 202;
      return paths.sent.rest === '/hidden' ? reject('no_route') : undefined;
    },
  };
  const { outcomes } = await serve({}, { extra: [feature('late', hooks)] });
  expect(await outcomes(['GET /shop/a', 'GET /shop/hidden'])).toEqual([202, 'no_route']);
});

test('a key that has changed repeats authentication, and neither the phases before nor after', async () => {
  const seen = [];
  const { send, putKey } = await serve({ auth: BY_KEY }, { extra: [noting('a', seen)] });
  await putKey('k');
  await send('GET /shop/', { key: 'k' });
  await putKey('k', { alias: 'changed' });
  seen.length = 0;
  expect((await send('GET /shop/', { key: 'k' })).status).toBe(200);
  const phases = ['request', 'authenticate', 'authorize', 'authenticate', 'authorize', 'limits', 'transform'];
  expect(seen.slice(0, phases.length)).toEqual(phases.map((phase) => `a.${phase}`));
});

test('a slot keeps its value through an internal redirect, for that request alone', async () => {
  const [passes, other, counts] = [new Slot(), new Slot(), []];
  const hooks = {
    request: (ctx) => passes.set(ctx, (passes.get(ctx) ?? 0) + 1),
    log: (ctx) => counts.push([passes.get(ctx), other.get(ctx)]),
  };
  const rewrite = { pattern: '^/a$', to: 'api://self/b' };
  const { outcomes } = await serve({ features: { rewrite } }, { extra: [feature('count', hooks)] });
  await outcomes(['GET /shop/a', 'GET /shop/b']);
  expect(counts).toEqual([
    [2, undefined],
    [1, undefined],
  ]);
});

test('a hook that always asks to reauthenticate fails its request, and no more', async () => {
  const { outcomes, errors } = await serve({}, { extra: [feature('stuck', { authorize: () => REAUTHENTICATE })] });
  expect([await outcomes(['GET /shop/']), errors.length]).toEqual([['internal_error'], 1]);
});

test.each([true, 'no', { status: 403 }, null])('a hook that returns %j fails its request', async (value) => {
  for (const request of [() => value, async () => value]) {
    const { outcomes, errors } = await serve({}, { extra: [feature('broken', { request })] });
    expect([await outcomes(['GET /shop/']), errors.length]).toEqual([['internal_error'], 1]);
  }
});

test('a log hook that throws does not keep the next from running', async () => {
  const seen = [];
  const broken = feature('broken', { log: () => JSON.parse('') });
  const { outcomes, errors } = await serve({}, { extra: [broken, noting('a', seen)] });
  expect([await outcomes(['GET /shop/']), errors.length, seen.at(-1)]).toEqual([[200], 1, 'a.log']);
});

test('a second feature of one name is an error', async () => {
  await expect(serve({}, { extra: [feature('cors', {})] })).rejects.toThrow('Two features are named cors');
});

test('an API is not served without the hooks of a feature whose create is async', async () => {
  const { outcomes, errors } = await serve({}, { extra: [feature('late', Promise.resolve({}))] });
  expect([await outcomes(['GET /shop/']), errors[0].cause]).toEqual([['no_route'], expect.stringMatching(/async/)]);
});

const failing = () => Promise.reject(new Error('late'));
const ignore = () => {};
test.each([
  ['log', { log: failing }],
  ['onEnd', { request: ({ exchange }) => exchange.onEnd(failing) }],
  ['onResponse', { request: ({ exchange }) => exchange.onResponse(failing) }],
  ['an observer of chunks', { responseBody: () => ({ mode: 'observe', chunk: failing, end: ignore }) }],
  ['an observer of the end', { responseBody: () => ({ mode: 'observe', chunk: ignore, end: failing }) }],
])('a promise that %s returns may reject, which is logged', async (_, hooks) => {
  const { outcomes, errors } = await serve({}, { extra: [feature('broken', hooks)] });
  expect(await outcomes(['GET /shop/'])).toEqual([200]);
  await until('it is logged', () => errors.some(({ cause }) => cause === 'late'));
});

test.each(['é', {}, new ArrayBuffer(1)])('a body filter that returns %o fails its request', async (value) => {
  for (const filter of [
    { mode: 'buffer', maxBytes: 1000, transform: () => value },
    { mode: 'stream', chunk: () => value },
    { mode: 'stream', chunk: ignore, end: () => value },
  ]) {
    const { outcomes, errors } = await serve({}, { extra: [feature('broken', { responseBody: () => filter })] });
    expect([await outcomes(['GET /shop/']), errors.length]).toEqual([['internal_error'], 1]);
  }
});

test('a response with an impossible status fails its request', async () => {
  const request = () => respond({ status: 99, headers: {}, body: '' });
  const { outcomes, errors } = await serve({}, { extra: [feature('broken', { request })] });
  expect([await outcomes(['GET /shop/']), errors.length]).toEqual([['internal_error'], 1]);
});

test('after a redirect to its own API, a body filter runs once, for the last pass', async () => {
  const responseBody = ({ paths }) => ({
    mode: 'buffer',
    maxBytes: 1 << 20,
    transform: (body) => Buffer.concat([body, Buffer.from(paths.sent.rest)]),
  });
  const rewrite = { pattern: '^/a$', to: 'api://self/b' };
  const upstream = (_, response) => response.end('x'.repeat(100_000));
  const { open } = await serve({ features: { rewrite } }, { upstream, extra: [feature('add', { responseBody })] });
  const text = await (await fetch(`${await open()}/shop/a`)).text();
  expect(text.slice(99_999)).toBe('x/b');
});
