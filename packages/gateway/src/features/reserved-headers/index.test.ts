import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

test("a client cannot send the gateway's headers or the console's cookie upstream", async () => {
  const { send } = await serve({});
  const headers = { 'X-Conclave-Tenant': 'other', x_conclave_owner: 'root', cookie: 'a=1; conclave_console=s' };
  const seen = (await send('GET /shop/', { headers })).json.headers;
  expect([Object.keys(seen).filter((name) => name.includes('conclave')), seen.cookie]).toEqual([[], 'a=1']);
});
