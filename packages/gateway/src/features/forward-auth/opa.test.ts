import { expect, test } from 'vitest';
import { guarded } from './service.fixture.ts';

const withOpa = (body, status = 200, own = {}) =>
  guarded({ path: '/v1/data/shop/allow', handler: (_, response) => response.writeHead(status).end(body), ...own });

test('OPA gets the request as its input', async () => {
  const own = { headers: { authorization: 'Bearer ours' } };
  const { send, calls } = await withOpa('{"result":{"allow":true,"headers":{"X-User":"zoë","x-other":"1"}}}', 200, own);
  const { json } = await send('PUT /shop/a%20b?x=1&x=2', { key: 'Bearer theirs', body: 'hello' });
  expect([Buffer.from(json.headers['x-user'], 'latin1').toString(), json.headers['x-other']]).toEqual([
    'zoë',
    undefined,
  ]);
  expect(calls).toMatchObject([{ method: 'POST', headers: own.headers }]);
  expect(JSON.parse(calls[0].body).input).toEqual({
    method: 'PUT',
    scheme: 'http',
    host: 'localhost',
    path: '/shop/a%20b',
    parsed_path: ['shop', 'a b'],
    query: { x: ['1', '2'] },
    headers: { authorization: 'Bearer theirs' },
    client_address: '10.0.0.1',
  });
});

test.each([
  ['{"result":true}', 200, 200],
  ['{"result":{"allowed":true}}', 200, 200],
  ['{"result":false}', 200, 'forward_auth_denied'],
  ['{}', 200, 'forward_auth_denied'],
  ['{"result":"true"}', 200, 'forward_auth_denied'],
  ['{"result":{}}', 200, 'forward_auth_denied'],
  ['{"result":[true]}', 200, 'forward_auth_denied'],
  ['{"result":{"allow":true,"allowed":false}}', 200, 'forward_auth_denied'],
  ['{"result":{"allow":false,"status":401}}', 200, 401],
  ['{"result":{"allow":false,"status":200}}', 200, 403],
  ['', 200, 'forward_auth_failed'],
  ['{"code":"unauthorized"}', 401, 'forward_auth_failed'],
])('%s with %i gives %s', async (body, status, outcome) => {
  const { outcomes } = await withOpa(body, status);
  expect(await outcomes(['GET /shop/'])).toEqual([outcome]);
});

test('a policy can write the rejection', async () => {
  const result = { allow: false, status: 302, headers: { location: '/login' }, body: { why: 'no' } };
  const { send } = await withOpa(JSON.stringify({ result }));
  expect(await send('GET /shop/')).toMatchObject({ status: 302, headers: result.headers, json: result.body });
});

test('a false result denies under any URL', async () => {
  const { outcomes } = await withOpa('{"result":false}', 200, { path: '/check' });
  expect(await outcomes(['GET /shop/'])).toEqual(['forward_auth_denied']);
});
