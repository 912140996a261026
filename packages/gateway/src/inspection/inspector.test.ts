import { afterEach, expect, test } from 'vitest';
import { Inspector } from './inspector.ts';

/** Stands at the thread's end: it gives the body back, or never ends on an empty one. */
const ECHO = `import { parentPort as port } from 'node:worker_threads';
  port.on('message', ({ body }) => {
    if (!body) return;
    port.postMessage('begun');
    while (body.length === 0);
    port.postMessage({ result: Buffer.from(body).toString() });
  });`;

let inspector: Inspector;
afterEach(() => inspector.close());

function start(bounds) {
  inspector = new Inspector(new URL(`data:text/javascript,${encodeURIComponent(ECHO)}`), bounds);
  const subject = {};
  return (apiId, body, abandoned = false) =>
    inspector
      .run({ request: { apiId, bounds: {} }, exchange: { abandoned } }, subject, { kind: 'schema' }, Buffer.from(body))
      .catch((error) => error.code);
}

test('a check that passes its deadline is rejected, and the next has a new thread', async () => {
  const check = start({ deadlineMs: 10, moreMsPerMib: 2 ** 35 });
  expect(await Promise.all([check('a', ''), check('a', 'next')])).toEqual(['check_too_costly', 'next']);
});

test('APIs take turns, and a full queue rejects only the requests of its own', async () => {
  const check = start({ maxWaiting: 2 });
  const message = [];
  const sent = ['a1', 'a2', 'a3', 'a4', 'b1'].map(async (body) => message.push(await check(body[0], body)));
  await Promise.all(sent);
  expect(message).toEqual(['checks_busy', 'a1', 'b1', 'a2', 'a3']);
});

test('the body of a client that has left is not checked', async () => {
  expect(await start({})('a', 'left', true)).toBe('checks_busy');
});
