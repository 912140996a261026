import { expect, test } from 'vitest';
import { settings } from './keys.fixture.ts';
import { lifetimeMs } from './lifetime.ts';
import { readSession } from './session.ts';

const NOW = 1000;
const api = (seconds, respectsExpiry = false) => ({ seconds, respectsExpiry });
const retain = (seconds) => ({ post_expiry_action: 'retain', post_expiry_grace_period: seconds });

test.each([
  ['nothing is set', {}, [api(0)], {}, undefined],
  ['the longest of its APIs', {}, [api(10), api(0), api(30)], {}, 30],
  ['its own before that of an API', { session_lifetime: 5 }, [api(10)], {}, 5],
  ['until it expires, where that is respected', { expires: NOW + 60 }, [api(10, true)], {}, 60],
  ['no expiry is respected too', {}, [api(10)], { lifetimeRespectsExpiry: true }, undefined],
  ['deleted on expiry', { expires: NOW + 60, post_expiry_action: 'delete' }, [api(10)], {}, 60],
  ['already expired', { expires: NOW - 60, post_expiry_action: 'delete' }, [], {}, 1],
  ['retained after expiry', { expires: NOW + 60, ...retain(40) }, [], {}, 100],
  ['retained for good', { expires: NOW + 60, ...retain(-1) }, [api(10)], {}, undefined],
  ['forced', { session_lifetime: 5 }, [], { forcedLifetime: 7 }, 7],
  ['forced to none', { session_lifetime: 5 }, [], { forcedLifetime: 0 }, undefined],
])('%s', (_title, document, apis, patch, seconds) => {
  const sources = { session: readSession(document, settings), retentions: [], apis };
  expect(lifetimeMs(sources, { ...settings, ...patch }, NOW * 1000)).toBe(seconds && seconds * 1000);
});
