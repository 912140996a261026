import { expect, test } from 'vitest';
import { BY_KEY, rule, serve } from '../../harness.fixture.ts';

test("the endpoint's edits follow the API's, and a key's metadata cannot end a header", async () => {
  const general = {
    remove: ['x-old'],
    set: [
      ['x-level', ['api']],
      ['x-user', [{ source: 'meta', name: 'user' }]],
    ],
  };
  const request_headers = { general, endpoints: [rule('/own', { remove: [], set: [['x-level', ['endpoint']]] })] };
  const { send, putKey } = await serve({ auth: BY_KEY, configs: { request_headers } });
  await putKey('k', { metadata: { user: 'a\r\nb' } });
  const { headers } = (await send('GET /shop/own', { key: 'k', headers: { 'x-old': '1' } })).json;
  expect([headers['x-level'], headers['x-user'], headers['x-old']]).toEqual(['endpoint', 'a  b', undefined]);
});
