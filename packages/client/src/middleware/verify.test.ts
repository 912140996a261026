import { expect, test } from 'vitest';
import { expressKeyAuth } from './express.ts';
import { honoKeyAuth } from './hono.ts';

test.each([
  [{ scope: ['orders:read'] }, 'scope is no option'],
  [{ scopes: 'orders:read' }, 'scopes must be a list'],
  [{ api: '' }, 'api must be'],
  [{ api: undefined }, 'api must be'],
  [{ environment: 'prod' }, 'environment must be live or test'],
  [{ charge: 'false' }, 'charge must be'],
])('%j is rejected as the middleware is made', (options, message) => {
  for (const make of [honoKeyAuth, expressKeyAuth]) expect(() => make({}, options)).toThrow(message);
});
