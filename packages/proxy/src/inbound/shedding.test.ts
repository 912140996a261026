import { once } from 'node:events';
import http2 from 'node:http2';
import { expect, onTestFinished, test } from 'vitest';
import { connect, gateway, until, upstream } from '../rig.fixture.ts';

const REQUEST = 'GET / HTTP/1.1\r\nHost: h\r\n\r\n';

test('shedding ends used and idle connections, serves new ones, and can be undone', async () => {
  const { listener, port } = await gateway(await upstream((_, response) => response.end('done')));
  const idle = connect(port, REQUEST);
  await idle.sees('done');
  listener.shed(true);
  expect(await connect(port, REQUEST).closed).toMatch(/^HTTP\/1.1 200 .*connection: close.*done$/is);
  expect(await idle.closed).not.toMatch(/connection: close/i);

  listener.shed(false);
  const kept = connect(port, REQUEST);
  await kept.sees('done');
  kept.socket.write(REQUEST);
  await until('it is served twice', () => kept.text.split('done').length === 3);
});

test('an HTTP/2 session gets GOAWAY, and its running stream finishes', async () => {
  const held = [];
  const { listener, url } = await gateway(await upstream((_, response) => held.push(response)));
  const session = http2.connect(url);
  onTestFinished(() => session.destroy());
  const stream = session.request({ ':path': '/' });
  await until('the upstream has the request', () => held.length > 0);
  listener.shed(true);
  await once(session, 'goaway');
  held[0].end('done');
  expect(String(await stream.toArray())).toBe('done');
});
