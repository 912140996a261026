import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

test.each([
  ['{"name":"Rex"}', 200, null],
  ['{}', 400, 'request_invalid'],
  ['{', 400, 'body_not_json'],
])('the body %s gives %i %s', async (body, status, code) => {
  const { send } = await serve({
    features: { body_schema: { schema: { required: ['name'] }, status: 400 } },
  });
  expect(await send('POST /shop/pets', { body })).toMatchObject({ status, code });
});
