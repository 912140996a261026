// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are variables of the format
import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

const cache = { ttl: '1m' };

/** The number of the upstream's response that each sender gets, in turn. */
async function numbersFor(senders, apis, control = 'max-age=60') {
  let count = 0;
  const upstream = (_request, response) => response.setHeader('cache-control', control).end(String(++count));
  const { send, putKey } = await serve(
    apis.map((fields) => ({ kind: 'api', ...fields })),
    { upstream },
  );
  await putKey('k');
  const numbers = [];
  for (const sent of senders) numbers.push(Number((await send('GET /shop/a', sent)).body));
  return numbers;
}

/** Alice, Bob, a caller without the header, and Alice again. */
const callersBy = (name, more) =>
  [{ [name]: 'sid=alice' }, { [name]: 'sid=bob' }, {}, { [name]: 'sid=alice' }].map((headers) => ({
    headers,
    ...more,
  }));
const APART = [1, 2, 3, 1];

test.for([
  ['cookie', { remove: 'cookie', set: { 'x-t': '${cookie.sid}' } }],
  ['authorization', { set: { authorization: 'Bearer svc', 'x-t': '${header.authorization}' } }],
  ['authorization', { set: { authorization: 'Bearer svc' } }],
  ['authorization', { remove: 'authorization' }],
  ['cookie', { remove: 'cookie' }, { per_caller: true, vary: ['cookie'] }],
  ['x-tenant', { remove: 'x-tenant' }, { vary: ['x-tenant'] }],
  ['x-tenant', { set: { 'x-tenant': 'all' } }, { vary: ['x-tenant'] }],
  ['x-tenant', { remove: 'x-tenant', set: { 'x-t': '${header.x-tenant}' } }],
])('callers who differ by %s stay apart under %j', async ([name, request_headers, more]) => {
  expect(await numbersFor(callersBy(name), [{ request_headers, cache: { ...cache, ...more } }])).toEqual(APART);
});

test('the users of one key stay apart where their header is removed', async () => {
  const api = { auth: 'key', cache, request_headers: { remove: 'x-user-id' } };
  expect(await numbersFor(callersBy('x-user-id', { key: 'k' }), [api])).toEqual(APART);
});

test('the edits of an API count in the cache of the API that it passes requests to', async () => {
  const request_headers = { remove: 'cookie', set: { 'x-t': '${cookie.sid}' } };
  const apis = [
    { request_headers, upstream: { api: 'inner' } },
    { id: 'inner', cache },
  ];
  expect(await numbersFor(callersBy('cookie'), apis)).toEqual(APART);
});

test('a variable keeps even public responses apart, and a removed credential alone does not', async () => {
  const ask = (request_headers) => numbersFor(callersBy('cookie'), [{ cache, request_headers }], 'public, max-age=60');
  expect(await ask({ remove: 'cookie', set: { 'x-t': '${cookie.sid}' } })).toEqual(APART);
  expect(await ask({ remove: 'cookie' })).toEqual([1, 1, 2, 1]);
});

test('an address that the upstream is told has its own entries', async () => {
  const senders = ['10.0.0.1', '10.0.0.2', '10.0.0.1'].map((from) => ({ from }));
  const request_headers = { set: { 'x-ip': '${client.address}' } };
  expect(await numbersFor(senders, [{ cache, request_headers }])).toEqual([1, 2, 1]);
});

test.for([
  { request_headers: { set: { 'x-trace': 'gw-${request.id}' } } },
  { request_headers: { set: { 'idempotency-key': '${request.id}' } } },
  { request_headers: { set: { 'x-trace': '${header.x-request-id}' } } },
  { rewrite: '/b?trace=${request.id}' },
])('a request id under %j parts nothing', async (fields) => {
  const senders = ['a', 'b'].map((id) => ({ headers: { 'x-request-id': id } }));
  expect(await numbersFor(senders, [{ cache, ...fields }])).toEqual([1, 1]);
});
