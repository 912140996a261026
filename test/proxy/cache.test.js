import { describe, expect, test } from 'vitest';
import { STORES, session, using } from '../support/cluster.js';
import { curl, sharedProxy, until, upstream, withPaths } from './support.js';

const MAX_BYTES = 200_000;
const all = (options) => ({ cache_options: { enable_cache: true, cache_all_safe_requests: true, ...options } });
const isHit = ({ headers }) => headers['x-tyk-cached-response'] === '1';

/** Numbers its responses, which have the status, headers and size that the query asks for. */
function numbering() {
  let count = 0;
  return upstream(({ url }, response) => {
    const { status = 200, size = 0, ...headers } = Object.fromEntries(new URL(url, 'http://h').searchParams);
    response.writeHead(Number(status), headers).end(String(++count).padEnd(size));
  });
}

/** A response is stored after it is sent. */
const cached = (api, line, options) =>
  until(`${line} is cached`, async () => {
    const response = await api.send(line, options);
    return isHit(response) && response;
  });

/** A node writes its entries in order, so once a later one is there, this one would be too. */
async function isKept(api, line, options) {
  await api.send(line, options);
  await cached(api, `GET /later/${Math.random()}`);
  return isHit(await api.send(line, options));
}

describe.each(STORES)('on the %s store', (store) => {
  const proxy = sharedProxy({
    store,
    nodes: 2,
    conf: { response_cache: { max_bytes: MAX_BYTES, max_entry_bytes: 50_000 } },
  });

  test('what one node has cached the other serves, until either flushes that API', async () => {
    const server = await numbering();
    const [api, spared] = [await proxy.define(server, all()), await proxy.define(server, all())];
    const [, via] = proxy.nodes;
    await cached(api, 'GET /a?x-own=kept');
    await cached(spared, 'GET /a');
    const { text } = await api.send('GET /a?x-own=kept');
    expect(await api.send('GET /a?x-own=kept', { via })).toMatchObject({ text, headers: { 'x-own': 'kept' } });
    await via.must(`DELETE /tyk/cache/${api.id}`);
    expect([await api.send('GET /a?x-own=kept'), await spared.send('GET /a')].map(isHit)).toEqual([false, true]);
  });

  test('two nodes that fill it at once stay within the budget, and new responses still get in', async () => {
    const api = await proxy.define(await numbering(), all());
    const lines = Array.from({ length: 40 }, (_, at) => `GET /${at}?size=20000`);
    await Promise.all(lines.map((line, at) => api.send(line, { via: proxy.nodes[at % 2] })));
    for (const via of proxy.nodes) {
      lines.push(`GET /last/${via.port}?size=20000`);
      await cached(api, lines.at(-1), { via });
    }
    const heads = await Promise.all(lines.map((line) => api.send(line.replace('GET', 'HEAD'))));
    const kept = heads.filter(isHit).length;
    expect(kept).toBeGreaterThan(0);
    expect(kept * 20_000).toBeLessThanOrEqual(MAX_BYTES);
    expect(await isKept(api, 'GET /big?size=50001')).toBe(false);
  });
});

describe('the cache', () => {
  const proxy = sharedProxy({ store: 'redis', conf: { trusted_proxies: ['127.0.0.1'] } });

  test('keeps callers apart by a header that is removed and passed on in a variable', async () => {
    const version = { global_headers_remove: ['X-Tenant'], global_headers: { 'X-T': '$tyk_context.headers_X_Tenant' } };
    const api = await proxy.define(await numbering(), {
      ...all(),
      enable_context_vars: true,
      version_data: { not_versioned: true, versions: { Default: { name: 'Default', ...version } } },
    });
    const as = (tenant) => ({ headers: { 'x-tenant': tenant } });
    await cached(api, 'GET /me', as('alice'));
    expect(isHit(await api.send('GET /me', as('bob')))).toBe(false);
  });

  test('keeps callers apart by a cookie that is removed', async () => {
    const versions = { Default: { name: 'Default', global_headers_remove: ['Cookie'] } };
    const api = await proxy.define(await numbering(), { ...all(), version_data: { not_versioned: true, versions } });
    await cached(api, 'GET /me', { headers: { cookie: 'sid=alice' } });
    const others = [await api.send('GET /me', { headers: { cookie: 'sid=bob' } }), await api.send('GET /me')];
    expect(others.map(isHit)).toEqual([false, false]);
  });

  test('keeps callers apart by key, address and anything that may be a credential', async () => {
    const server = await numbering();
    const keyed = await proxy.define(server, { ...all(), use_keyless: false, strip_auth_data: true });
    const addKey = async () => using((await proxy.node.must('POST /tyk/keys', session([keyed.id]))).key);
    await cached(keyed, 'GET /me', await addKey());
    expect(isHit(await keyed.send('GET /me', await addKey()))).toBe(false);
    expect((await keyed.send('GET /me')).status).toBe(401);

    const open = await proxy.define(server, all({ cache_by_headers: ['X-Shop'] }));
    for (const name of ['x-forwarded-for', 'authorization', 'cookie', 'x-api-key', 'x-shop', 'accept-language']) {
      const line = `GET /${name}?vary=Accept-Language`;
      await cached(open, line, { headers: { [name]: '192.0.2.1' } });
      expect(isHit(await open.send(line, { headers: { [name]: '192.0.2.2' } })), name).toBe(false);
    }
  });

  test.each([
    ['status=404', true],
    ['cache-control=max-age=5,%20Private', false],
    ['cache-control=no-store', false],
    ['set-cookie=a', false],
    ['vary=*', false],
    ['status=206', false],
    ['status=503', false],
    ['content-type=text/event-stream', false],
    ['status=503&x-tyk-cache-action-set=1', true],
    ['x-tyk-cache-action-set-ttl=0', false],
  ])('a response with %s is kept: %s', async (query, kept) => {
    const api = await proxy.define(await numbering(), all({ enable_upstream_cache_control: true }));
    expect(await isKept(api, `GET /?${query}`)).toBe(kept);
  });

  test('does not keep a response that broke off', async () => {
    const server = await upstream(({ url }, response) =>
      url === '/cut' ? response.write('half', () => response.destroy()) : response.end(),
    );
    const api = await proxy.define(server, all());
    await expect(api.send('GET /cut')).rejects.toThrow();
    await cached(api, 'GET /later');
    await expect(api.send('GET /cut')).rejects.toThrow();
  });

  test('responds to HEAD and If-None-Match, leaves a range to the upstream, and applies the current header rules', async () => {
    const server = await numbering();
    const rules = (value) => ({ ...all(), ...withPaths({}, { global_response_headers: { [`x-${value}`]: '1' } }) });
    const api = await proxy.define(server, rules('old'));
    const line = 'GET /?etag=%22v1%22&size=9';
    await cached(api, line);
    await proxy.define(server, rules('new'), api.id);
    const head = await curl('-I', api.url + line.slice(4));
    expect(head).toMatch(/^(?=.*content-length: 9)(?=.*cached-response: 1)(?=.*x-new)(?!.*x-old)/is);
    expect(await api.send(line, { headers: { 'if-none-match': '"v0", W/"v1"' } })).toMatchObject({
      status: 304,
      text: '',
    });
    expect(isHit(await api.send(line, { headers: { range: 'bytes=0-1' } }))).toBe(false);
  });

  test('takes listed endpoints only, a POST by its body, and forgets in time', async () => {
    const advance_cache_config = [
      { method: 'POST', path: '/search', cache_key_regex: 'q=\\w+' },
      { method: 'GET', path: '/brief', timeout: 1 },
    ];
    const paths = withPaths({ cache: ['/later/{id}'], advance_cache_config });
    const api = await proxy.define(await numbering(), { cache_options: { enable_cache: true }, ...paths });
    expect([await isKept(api, 'GET /other'), await isKept(api, 'POST /later/1')]).toEqual([false, false]);
    await cached(api, 'POST /search', { body: 'q=tea&at=1' });
    await cached(api, 'POST /search', { body: 'no match' });
    const sent = await Promise.all(
      ['q=tea&at=2', 'q=milk', 'nor this'].map((body) => api.send('POST /search', { body })),
    );
    expect(sent.map(isHit)).toEqual([true, false, false]);
    const { text } = await cached(api, 'GET /brief');
    await until('it has expired', async () => (await api.send('GET /brief')).text !== text);
  });

  test('is passed by while the store is away', async () => {
    const api = await proxy.define(await numbering(), all());
    await cached(api, 'GET /');
    await proxy.cluster.redis.stop();
    const response = await api.send();
    expect([response.status, isHit(response)]).toEqual([200, false]);
  });
});
