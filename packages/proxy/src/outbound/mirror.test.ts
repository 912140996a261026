import { expect, test } from 'vitest';
import { answerTo, gateway, reservePort, until, upstream } from '../rig.fixture.ts';

const MIRROR = { share: 1, timeoutMs: 600_000, maxBodyBytes: 65_536, maxInFlight: 128 };

async function mirrored(settings, respond = (response) => response.end('discarded'), options = {}) {
  const copies = [];
  const shadow = await upstream(async (request, response) => {
    const { method, url, headers } = request;
    copies.push({ method, url, headers, body: Buffer.concat(await request.toArray()).toString() });
    respond(response);
  });
  const spec = { targets: [await upstream()], mirror: { ...MIRROR, url: shadow.url, ...settings } };
  const rig = await gateway(spec, options);
  const counted = (name, count = 1) => until(`${count} count as ${name}`, () => rig.counts[`mirror_${name}`] === count);
  return Object.assign(rig, { copies, shadow, spec, counted });
}

test.for([{}, { 'transfer-encoding': 'chunked' }])('gets the request as the upstream does (%j)', async (framing) => {
  const rig = await mirrored({ maxBodyBytes: 200_000, rewritePath: (path) => `/shadow${path}` });
  const body = '0123456789'.repeat(20_000);
  const { json } = await rig.call('/a?b', { method: 'POST', body, headers: { 'x-own': '1', ...framing } });
  await rig.counted('responded');
  expect(rig.copies).toMatchObject([{ method: 'POST', url: '/shadow/a?b', headers: { 'x-own': '1' } }]);
  expect([json.body === body, rig.copies[0].body === body]).toEqual([true, true]);
});

test('gets a body that a feature has replaced', async () => {
  const rig = await mirrored({}, undefined, { stage: (exchange) => exchange.replaceBody(Buffer.from('new')) });
  await rig.call('/', { method: 'POST', body: 'older' });
  await rig.counted('responded');
  expect(rig.copies[0].body).toBe('new');
});

test('gets its share', async () => {
  const draws = [0.05, 0.1, 0.9, 0];
  const rig = await mirrored({ share: 0.1 }, undefined, { pool: { random: () => draws.shift() } });
  for (const path of ['/1', '/2', '/3', '/4']) await rig.call(path);
  await rig.counted('responded', 2);
  expect(rig.copies.map(({ url }) => url).sort()).toEqual(['/1', '/4']);
});

test('that hangs holds no request up, and gets no more than its bound, across a reload', async () => {
  const held = [];
  const rig = await mirrored({ maxInFlight: 2 }, (response) => held.push(response));
  for (let nth = 0; nth < 5; nth++) {
    expect((await rig.call()).status).toBe(200);
    rig.define(rig.spec);
  }
  await until('two are held', () => held.length === 2);
  expect(rig.counts.mirror_dropped_busy).toBe(3);
  held[0].end();
  await rig.counted('responded');
  await rig.call();
  await until('there is room again', () => held.length === 3);
});

test('takes no place in the queue of a real target at the same address', async () => {
  const held = [];
  const { url } = await upstream((request, response) =>
    request.url === '/copy' ? held.push(response) : response.end(),
  );
  const mirror = { ...MIRROR, url, rewritePath: () => '/copy' };
  const rig = await gateway({ targets: [{ url }], mirror }, { pool: { limits: { maxActive: 1, maxQueued: 0 } } });
  await rig.call();
  await until('the copy is held', () => held[0]);
  expect((await rig.call()).status).toBe(200);
});

test('that hangs is cut off in time', async () => {
  const rig = await mirrored({ timeoutMs: 300 }, () => {});
  await rig.call();
  await rig.counted('failed');
  await until('its connection is closed', () => rig.shadow.sockets.size === 0);
});

test('that is dead fails no request', async () => {
  const rig = await mirrored({ url: `http://127.0.0.1:${await reservePort()}` });
  expect((await rig.call('/', { method: 'POST', body: 'a' })).json.body).toBe('a');
  await rig.counted('failed');
});

test('whose response never ends is cut off', async () => {
  const rig = await mirrored({}, (response) => response.write(Buffer.alloc(2 << 20)));
  await rig.call();
  await rig.counted('responded');
  await until('its connection is closed', () => rig.shadow.sockets.size === 0);
});

test.for([
  [{}, 11],
  [{ 'transfer-encoding': 'chunked' }, 11],
  [{ 'transfer-encoding': 'chunked' }, 500_000],
])('gets no body beyond its bound (%j)', async ([headers, length]) => {
  const rig = await mirrored({ maxBodyBytes: 10 });
  expect((await rig.call('/', { method: 'POST', headers, body: 'x'.repeat(length) })).json.body).toHaveLength(length);
  expect([rig.counts.mirror_dropped_body, rig.copies]).toEqual([1, []]);
});

test('gives up on a body that is slow, which still reaches the upstream', async () => {
  const rig = await mirrored({ timeoutMs: 20 });
  const request = rig.open('/', { method: 'POST' });
  request.write('ab');
  await rig.counted('dropped_body');
  expect([(await answerTo(request.end('cd'))).json.body, rig.copies]).toEqual(['abcd', []]);
});

test('all mirrors together hold 64 MiB at most, and a client that leaves frees its part', async () => {
  const rig = await mirrored({ maxBodyBytes: 16 << 20 });
  const uploads = Array.from({ length: 5 }, () => rig.open('/', { method: 'POST' }).on('error', () => {}));
  for (const upload of uploads) upload.write('a');
  await rig.counted('dropped_busy');
  for (const upload of uploads) upload.destroy();
  await rig.counted('dropped_body', 4);
  await rig.call('/', { method: 'POST', headers: { 'transfer-encoding': 'chunked' }, body: 'a' });
  await rig.counted('responded');
});
