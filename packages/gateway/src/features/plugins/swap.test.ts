import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { atOnce } from '@conclave/core';
import { expect, test, vi } from 'vitest';
import { serve } from '../../harness.fixture.ts';
import { gate, stored } from './plugins.fixture.ts';

async function serveEditable(first, fields = { plugins: ['p'] }) {
  const plugins = { p: first };
  const served = await serve({ kind: 'api', ...fields }, { plugins });
  function edit(plugin, edited = fields) {
    plugins.p = plugin;
    const changes = new Map([['shop', edited ? served.api({ kind: 'api', ...edited }) : undefined]]);
    atOnce(served.gateway.prepare(changes));
    served.gateway.apply(changes);
  }
  return { ...served, edit };
}

test('a request ends on the version that it began on, which is closed only then', async () => {
  const [[begun, begin], [resumed, resume], [closed, close]] = [gate(), gate(), gate()];
  const events = [];
  const version = (text, request) =>
    stored('p', () => ({
      request,
      response: (ctx) => ctx.response.setBody(text),
      log: async () => events.push(`log ${text}`),
      close: () => close(events.push(`close ${text}`)),
    }));
  const { send, edit } = await serveEditable(version('old', () => resumed.then(begin())));
  const running = send('GET /shop/');
  await begun;
  edit(version('new'));
  expect((await send('GET /shop/')).body).toBe('new');
  resume();
  expect((await running).body).toBe('old');
  await closed;
  expect(events).toEqual(['log new', 'log old', 'close old']);
});

test('a plugin is set up once for a config, whatever else of the API changes', async () => {
  const configs = [];
  const plugin = stored('p', (config) => configs.push(config) && {});
  const fields = { plugins: [{ name: 'p', config: { n: 1 } }], routes: [{ match: '/a' }, { match: '/b' }] };
  const { edit, outcomes } = await serveEditable(plugin, fields);
  await outcomes(['GET /shop/a', 'GET /shop/b']);
  edit(plugin, { ...fields, timeout: '9s' });
  edit(plugin, { plugins: [{ name: 'p', config: { n: 2 } }] });
  expect(configs).toEqual([{ n: 1 }, { n: 2 }]);
});

test('nothing is left of an earlier version or config, although it has started timers', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const watched = [];
  globalThis.watchForTest = (object) => watched.push(new WeakRef(object));
  const codeOf = (version) => `
    const ofModule = { version: ${version} };
    watchForTest(ofModule);
    setInterval(() => ofModule.version, 3_600_000).unref();
    exports.default = { setup(config) {
      watchForTest(config);
      (function again() { setTimeout(() => again(config), 1).unref(); })();
      return { request: () => Response.json(ofModule) };
    } };`;
  const { edit, send } = await serveEditable({ id: 'p', code: codeOf(0) });
  for (let version = 1; version <= 20; version++) {
    const plugin = { id: 'p', code: codeOf(version) };
    for (const n of [1, 2]) edit(plugin, { plugins: [{ name: 'p', config: { n } }] });
    expect((await send('GET /shop/')).json).toEqual({ version });
  }
  const alive = () => collect() ?? watched.flatMap((each) => each.deref() ?? []);
  await vi.waitFor(() => expect(alive()).toEqual([{ version: 20 }, { n: 2 }]), 60_000);
  delete globalThis.watchForTest;
});
