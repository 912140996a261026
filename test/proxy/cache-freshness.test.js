import { describe, expect, test } from 'vitest';
import { bearer, startProvider } from '../keys/support.js';
import { sharedProxy, until, upstream, withPaths } from './support.js';

const ALL = { cache_options: { enable_cache: true, cache_all_safe_requests: true } };
const isHit = ({ headers }) => headers['x-tyk-cached-response'] === '1';

/** Gives the status and the headers that the query asks for, and says what it was told. */
const reflecting = () =>
  upstream(({ url, headers: sent }, response) => {
    const { status = 200, ...headers } = Object.fromEntries(new URL(url, 'http://h').searchParams);
    response.writeHead(Number(status), headers).end(`${sent['accept-language']} ${sent['x-conclave-scopes']}`);
  });

const cached = (api, line, options) =>
  until(`${line} is cached`, async () => {
    const response = await api.send(line, options);
    return isHit(response) && response;
  });

/** A node writes its entries in order, so once a later one is there, so are those before it. */
const settled = (api, options) => cached(api, `GET /later/${Math.random()}`, options);

describe('the cache', () => {
  const proxy = sharedProxy({ store: 'redis' });

  test('keeps only what the upstream lets a shared cache use again', async () => {
    const api = await proxy.define(await reflecting(), ALL);
    const kept = [
      'cache-control=max-age=0,s-maxage=60',
      'cache-control=max-age=%2260%22',
      'cache-control=public;max-age=60',
      'status=410',
      'status=302&cache-control=max-age=60',
    ];
    const controls = ['no-cache', 'max-age=0', 'Max-Age=60,s-maxage=0', 'max-age=soon', 'max-age=60&age=60'];
    controls.push(
      'no-store;no-cache',
      'public;private',
      'public%20no-store',
      'max-age=60,max-age=0',
      'max-age=60;s-maxage=0',
    );
    const passed = [
      ...controls.map((control) => `cache-control=${control}`),
      ...[302, 400, 401, 403, 406, 408].map((status) => `status=${status}`),
      ...['0', 'Thu,%2001%20Jan%201970%2000:00:00%20GMT'].map((date) => `expires=${date}`),
    ];
    for (const query of [...kept, ...passed]) await api.send(`GET /?${query}`);
    await settled(api);
    const hits = [];
    for (const query of [...kept, ...passed]) if (isHit(await api.send(`GET /?${query}`))) hits.push(query);
    expect(hits).toEqual(kept);
  });

  test.each(['PUT', 'DELETE', 'POST'])('forgets a URL for all callers once a %s of it succeeds', async (method) => {
    const api = await proxy.define(await reflecting(), ALL);
    const other = { headers: { cookie: 'another' } };
    await cached(api, 'GET /a', other);
    await cached(api, 'GET /b');
    await api.send(`${method} /a?status=409`);
    expect(isHit(await api.send('GET /a', other))).toBe(true);
    await api.send(`${method} /a`);
    expect([await api.send('GET /a', other), await api.send('GET /b')].map(isHit)).toEqual([false, true]);
    await cached(api, 'GET /a', other);
  });

  test('keeps each variant', async () => {
    const api = await proxy.define(await reflecting(), ALL);
    const languages = ['de', 'fr', 'pt'];
    const asking = (language) => ['GET /?vary=Accept-Language', { headers: { 'accept-language': language } }];
    for (const language of languages) await cached(api, ...asking(language));
    for (const language of languages) {
      const response = await api.send(...asking(language));
      expect([isHit(response), response.text]).toEqual([true, `${language} undefined`]);
    }
  });

  test('stores nothing for a HEAD that goes upstream as a GET', async () => {
    const method_transforms = [{ path: '/a', method: 'HEAD', to_method: 'GET' }];
    const api = await proxy.define(await reflecting(), { ...ALL, ...withPaths({ method_transforms }) });
    await api.send('HEAD /a');
    await settled(api);
    expect((await api.send('GET /a')).text).toBe('undefined undefined');
  });

  test("gives a narrow JWT nothing that was stored for its subject's broad one", async () => {
    const provider = proxy.cluster.own(await startProvider());
    const secured = { use_keyless: false, strip_auth_data: true, 'x-conclave': { jwt: provider.settings } };
    const api = await proxy.define(await reflecting(), { ...ALL, ...secured });
    const showing = async (scope) => ({ headers: bearer(await provider.sign({ sub: 'ada', scope })) });
    expect((await cached(api, 'GET /', await showing('read admin'))).text).toBe('undefined read admin');
    expect((await api.send('GET /', await showing('read'))).text).toBe('undefined read');
  });
});
