import { silentLogger, standardErrors } from '@conclave/core';
import { listen, Upstreams } from '@conclave/proxy';
import { expect, onTestFinished, test, vi } from 'vitest';
import { request, startEcho } from '../../../test/support/http.js';
import { readApi, standardCompat } from '../../tyk/src/index.ts';
import { Gateway } from './gateway.ts';

async function start() {
  const echo = await startEcho();
  const logger = { ...silentLogger, error: vi.fn() };
  const upstreams = new Upstreams({ logger });
  const gateway = new Gateway({ upstreams, upstreamSettings: {}, logger, errorStyle: 'standard' });
  const handle = (exchange) => gateway.handle(exchange);
  const listener = await listen({ host: '127.0.0.1', port: 0, errorFormat: standardErrors, logger, handle });
  onTestFinished(async () => {
    await listener.drain(0);
    upstreams.close();
    await echo.stop();
  });
  function api(api_id, listen_path) {
    const proxy = { listen_path, target_url: `${echo.url}/${api_id}`, strip_listen_path: true };
    return readApi({ api_id, use_keyless: true, proxy }, standardCompat);
  }
  const apply = (changes) => gateway.apply(new Map(Object.entries(changes)));
  const servedAt = (...paths) =>
    Promise.all(paths.map((path) => request(listener.port, `GET ${path}`).then(({ json }) => json.url ?? json.code)));
  return { api, apply, servedAt, logger, upstreams };
}

test('two APIs swap their listen paths in one change, and one is then taken away', async () => {
  const { api, apply, servedAt, upstreams } = await start();
  apply({ a: api('a', '/x/'), b: api('b', '/y/') });
  apply({ a: api('a', '/y/'), b: api('b', '/x/') });
  expect(await servedAt('/x/', '/y/')).toEqual(['/b', '/a']);
  apply({ a: undefined });
  expect(await servedAt('/x/', '/y/')).toEqual(['/b', 'no_route']);
  expect(upstreams.status('a')).toEqual([]);
});

test('an API that cannot be compiled is reported and harms no other', async () => {
  const { api, apply, servedAt, logger } = await start();
  apply({ a: api('a', '/x/') });
  apply({ a: { ...api('a', '/x/'), listenPath: ['/', { pattern: '(' }] }, b: api('b', '/y/') });
  expect(await servedAt('/x/', '/y/')).toEqual(['no_route', '/b']);
  expect(logger.error).toHaveBeenCalledExactlyOnceWith(expect.objectContaining({ api: 'a' }), expect.any(String));
});
