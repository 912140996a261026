import { expect, test, vi } from 'vitest';
import { BY_KEY, serve } from '../../harness.fixture.ts';
import { EventDispatcher } from './dispatcher.ts';

test('a handler hears of the errors that have an event, and of changes upstream', async () => {
  const warn = vi.fn();
  const payloads = {
    ofError: (code) => (code === 'key_missing' ? { event: 'Failure', message: code } : undefined),
    ofUpstream: ({ type }) => [{ event: 'Failure', message: type }],
  };
  const events = { handlers: new Map([['Failure', [{ kind: 'log', prefix: '' }]]]), payloads };
  const eventDispatcher = new EventDispatcher({ logger: { warn } });
  const { send, gateway } = await serve({ auth: BY_KEY, configs: { events } }, { eventDispatcher });
  for (const key of ['wrong', undefined]) await send('GET /shop/', { key });
  gateway.upstreamChanged({ api: 'shop/v2', type: 'HostDown' });
  expect(warn.mock.calls.map(([, message]) => message)).toEqual(['key_missing', 'HostDown']);
});
