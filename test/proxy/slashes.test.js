import { expect, test } from 'vitest';
import { curl, sharedProxy, withPaths } from './support.js';

const proxy = sharedProxy({ conf: { http_server_options: { skip_url_cleaning: true } } });
const listed = (path) => ({ path, method_actions: { GET: { action: 'no_action' } } });
const statusesOf = (api, paths) => Promise.all(paths.map(async (path) => (await api.send(`GET ${path}`)).status));

test('doubled slashes reach the upstream, except at the start, and dot segments do not', async () => {
  const api = await proxy.define();
  for (const [sent, forwarded] of [
    ['/ocsp/AB//CD', '/ocsp/AB//CD'],
    ['/get/http://a.test/b%2Fc///', '/get/http://a.test/b%2Fc///'],
    ['/a//b/../c/.', '/a//c/'],
    ['///a.test//b', '/a.test//b'],
  ]) {
    expect((await api.send(`GET ${sent}`)).json.url).toBe(forwarded);
    expect(JSON.parse(await curl('--http2-prior-knowledge', '--path-as-is', api.url + sent)).url).toBe(forwarded);
  }
  expect(proxy.node.output).not.toContain('skip_url_cleaning');
});

test('a rewrite keeps them', async () => {
  const rule = { path: '/old/.*', method: 'GET', match_pattern: '/old/(.*)', rewrite_to: '/new/$1' };
  const api = await proxy.define(undefined, withPaths({ url_rewrites: [rule] }));
  expect((await api.send('GET /old/a//b')).json.url).toBe('/new/a//b');
});

test('they get round no list, and into no other API', async () => {
  const blocking = await proxy.define(undefined, withPaths({ black_list: [listed('/users/{id}/secret')] }));
  const blocked = ['//users/7/secret', '/users//7///secret', '/users/7/x//../../secret', '/users/a%2Fb//secret'];
  expect(await statusesOf(blocking, [...blocked, '/users//7'])).toEqual([...blocked.map(() => 403), 200]);
  const allowing = await proxy.define(undefined, withPaths({ white_list: [listed('/users/{id}')] }));
  expect(await statusesOf(allowing, ['/users/7', '/users//secret'])).toEqual([200, 403]);
  await proxy.define(undefined, { use_keyless: false, proxy: { listen_path: `${blocking.path}/a/inner/` } });
  expect(await statusesOf(blocking, ['/a/inner/x', '/a//inner/x', '//a/inner/x'])).toEqual([401, 400, 400]);
});
