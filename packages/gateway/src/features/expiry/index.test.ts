import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

test.each([
  ['api', 'api_expired'],
  ['version', 'version_expired'],
  [undefined, null],
])('the end of %s is announced, and then gives %s', async (ends, code) => {
  const at = Date.now() + 3_600_000;
  const { send, clock } = await serve({ configs: { expiry: { at, ends, header: 'sunset', zone: 'GMT' } } });
  expect(Date.parse((await send('GET /shop/')).headers.sunset)).toBe(at - (at % 1000));
  clock.advance(3_600_000);
  expect((await send('GET /shop/')).code).toBe(code);
});
