import { describe, expect, test } from 'vitest';
import { curl, sharedProxy, until, upstream } from './support.js';

describe('the cache on three nodes', () => {
  const proxy = sharedProxy({ store: 'redis', nodes: 3 });

  const FORMATS = {
    our: (server) => proxy.defineOwn(server, { cache: true }),
    "Tyk's": (server) => proxy.define(server, { cache_options: { enable_cache: true, cache_all_safe_requests: true } }),
  };

  /** An API whose upstream numbers its responses, and gives each the status and headers in `source` at that time. */
  async function define(format, headers) {
    const source = { status: 200, headers, requests: [], ready: undefined };
    const server = await upstream(async (request, response) => {
      const count = source.requests.push(request.headers);
      await source.ready;
      response.writeHead(source.status, source.headers).end(`${count}`);
    });
    const api = await FORMATS[format](server);
    const onEach = () => Promise.all(proxy.nodes.map(async (via) => (await api.send('GET /a', { via })).text));
    return { api, source, onEach };
  }

  /** `Age` makes a response stale as it arrives, so that no test waits for one to expire. */
  const stale = (directives) => ({ 'cache-control': `max-age=60, ${directives}`, age: 61 });
  const FRESH = { 'cache-control': 'max-age=60' };

  /** A request to the node that took a response is served only once that is in the store. */
  async function fill(api) {
    await api.send('GET /a');
    await api.send('GET /a', { headers: { 'cache-control': 'only-if-cached, max-stale' } });
  }

  test("a write through one route ends another's entries, which are compressed on a hit as on a miss", async () => {
    let count = 0;
    const server = await upstream((_request, response) =>
      response.writeHead(200, { 'content-type': 'text/plain' }).end(`${++count}`),
    );
    const routes = [{ match: 'GET /a', cache: { ttl: '1m' } }];
    const api = await proxy.defineOwn(server, { cache: true, compress: { min_size: 1 }, routes });
    const read = (via) => curl('--compressed', '-i', `http://127.0.0.1:${via.port}${api.path}/a`);
    expect(await read(proxy.node)).toMatch(/fwd=miss.*content-encoding: .*\r\n1$/is);
    for (const via of proxy.nodes) expect(await read(via)).toMatch(/conclave; hit.*content-encoding: .*\r\n1$/is);
    await api.send('PUT /a', { via: proxy.nodes[1] });
    await until('the entry has ended', async () => (await read(proxy.nodes[2])).endsWith('\r\n3'));
  });

  describe.each(Object.keys(FORMATS))('in %s format', (format) => {
    test('misses on all nodes at once make one upstream request', async () => {
      const { source, onEach } = await define(format, FRESH);
      let release;
      source.ready = new Promise((resolve) => (release = resolve));
      const sent = Promise.all(Array.from({ length: 10 }, onEach));
      await until('the upstream is asked', () => source.requests.length > 0);
      release();
      expect([new Set((await sent).flat()), source.requests.length]).toEqual([new Set(['1']), 1]);
    });

    test('a node counts its hits and misses', async () => {
      const { api } = await define(format, FRESH);
      await fill(api);
      const series = ['miss', 'hit'].map(
        (what) => `conclave_cache_requests_total{api="${api.id}",outcome="${what}"} 1\n`,
      );
      await until('both are counted', async () => {
        const { text } = await proxy.node.admin('GET /tyk/metrics');
        return series.every((line) => text.includes(line));
      });
    });

    test('one node refreshes a stale response for all', async () => {
      const { api, source, onEach } = await define(format, stale('stale-while-revalidate=600'));
      await fill(api);
      let release;
      Object.assign(source, { headers: FRESH, ready: new Promise((resolve) => (release = resolve)) });
      expect(await onEach()).toEqual(['1', '1', '1']);
      release();
      await until('all have the new response', async () => (await onEach()).join() === '2,2,2');
      expect(source.requests).toHaveLength(2);
    });

    test('one node revalidates for all', async () => {
      const { api, source, onEach } = await define(format, { ...stale('public'), etag: '"1"' });
      await fill(api);
      Object.assign(source, { status: 304, headers: FRESH });
      // The first node has seen a response that was stale as it came, and so lets no request wait.
      await Promise.all(proxy.nodes.slice(1).map((via) => api.send('GET /a', { via })));
      expect(await onEach()).toEqual(['1', '1', '1']);
      expect(source.requests.map((headers) => headers['if-none-match'])).toEqual([undefined, '"1"']);
    });

    test('all serve a stale response while the upstream fails, until a flush', async () => {
      const { api, source, onEach } = await define(format, stale('stale-if-error=600'));
      await fill(api);
      Object.assign(source, { status: 503, headers: {} });
      expect(await onEach()).toEqual(['1', '1', '1']);
      await proxy.nodes[1].must(`DELETE /tyk/cache/${api.id}`);
      expect((await api.send('GET /a')).status).toBe(503);
    });
  });
});
