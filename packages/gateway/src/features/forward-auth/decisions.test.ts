import { expect, test } from 'vitest';
import { ADA, byBadge, guarded } from './service.fixture.ts';

test('an admission is remembered for an identical request, and for no longer than is set', async () => {
  const { send, calls, clock, counted } = await guarded({ cache: '5s' });
  async function asks(line, options) {
    await send(line, options);
    return calls.splice(0).length;
  }
  expect([await asks('GET /shop/a', ADA), await asks('GET /shop/a', ADA)]).toEqual([1, 0]);
  const { json } = await send('GET /shop/a', { headers: { ...ADA.headers, 'x-request-id': 'another' } });
  expect([json.headers['x-user'], counted['conclave_forward_auth_decisions_total shop cached']]).toEqual(['ada', 2]);
  for (const [line, options] of [
    ['POST /shop/a', ADA],
    ['GET /shop/b', ADA],
    ['GET /shop/a?b', ADA],
    ['GET /shop/a', { ...ADA, from: '10.0.0.2' }],
    ['GET /shop/a', { ...ADA, host: 'other.test' }],
    ['GET /shop/a', { headers: { 'x-badge': 'bob' } }],
    ['GET /shop/a', {}],
    ['GET /shop/a', {}],
  ])
    expect(await asks(line, options), line).toBe(1);
  await clock.advance(5000);
  expect(await asks('GET /shop/a', ADA)).toBe(1);
});

test('nothing is remembered by default', async () => {
  const { outcomes, calls } = await guarded();
  await outcomes(['GET /shop/', 'GET /shop/'], ADA);
  expect(calls).toHaveLength(2);
});

test('a cookie is never given twice', async () => {
  let count = 0;
  const handler = (_, response) => response.setHeader('set-cookie', `session=${++count}`).end();
  const { send } = await guarded({ handler, cache: '1m', copy_cookies: true });
  const cookie = async () => (await send('GET /shop/')).headers['set-cookie'];
  expect([await cookie(), await cookie()]).toEqual(['session=1', 'session=2']);
});

test.each([
  ['a copied header', { send_headers: [], copy_headers: ['x-who'] }, 'max-age=60'],
  ['a copied header, though the response is public', { copy_headers: ['x-who'] }, 'public, max-age=60'],
  ['a header that is only sent', { copy_headers: [] }, 'max-age=60'],
])('the response cache tells users apart by %s', async (_, own, control) => {
  let [user, hits] = ['', 0];
  const handler = (_, response) => response.setHeader('x-who', user).end();
  const upstream = (_, response) => response.setHeader('cache-control', control).end(`${user} ${++hits}`);
  const { send, deps } = await guarded({ handler, ...own, fields: { cache: true }, options: { upstream } });
  const bodies = [];
  for (user of ['ada', 'bob', 'ada']) {
    bodies.push((await send('GET /shop/', { headers: { 'x-badge': user } })).body);
    await deps.responseCache.writePending();
  }
  expect(bodies).toEqual(['ada 1', 'bob 2', 'ada 1']);
});

test('a cached response still needs the service', async () => {
  let handler = byBadge;
  const { send, deps } = await guarded({ handler: (...call) => handler(...call), fields: { cache: { ttl: '1m' } } });
  await send('GET /shop/', ADA);
  await deps.responseCache.writePending();
  expect((await send('GET /shop/', ADA)).headers['cache-status']).toContain('hit');
  handler = (_, response) => response.writeHead(403).end();
  expect((await send('GET /shop/', ADA)).status).toBe(403);
});
