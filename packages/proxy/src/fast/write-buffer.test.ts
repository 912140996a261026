import { once } from 'node:events';
import net from 'node:net';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { WriteBuffer } from './write-buffer.ts';

/** The two ends of a connection. The second reads nothing until it is asked to. */
async function connected() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const near = net.connect(server.address().port, '127.0.0.1');
  const [[far]] = await Promise.all([once(server, 'connection'), once(near, 'connect')]);
  server.close();
  return [near, far];
}

test('a head is its first line and its fields, byte for byte, wherever it stands in the buffer', async () => {
  const text = fc.string({ unit: fc.integer({ min: 32, max: 255 }).map((code) => String.fromCharCode(code)) });
  const heads = fc.sample(fc.tuple(text, fc.array(fc.tuple(text, text))), { seed: 9, numRuns: 200 });
  const [near, far] = await connected();
  const output = new WriteBuffer();
  for (const [first, fields] of heads) output.addHead(first, fields.flat());
  output.sendTo(near);
  near.end();
  const expected = heads.map(([first, fields]) => [first, ...fields.map((field) => field.join(': ')), '', '']);
  expect((await buffer(far)).toString('latin1')).toBe(expected.map((lines) => lines.join('\r\n')).join(''));
});

test.each([100, 70_000, 9_000_000])('writes of %i bytes arrive whole and in order past a full socket', async (size) => {
  const [near, far] = await connected();
  const output = new WriteBuffer();
  const sent = [];
  for (let held = 0; held < 3; ) {
    sent.push(Buffer.alloc(size, `${sent.length};`));
    output.add(sent.at(-1));
    if (!output.sendTo(near) && near.writableLength > 0) held++;
  }
  near.end();
  expect((await buffer(far)).equals(Buffer.concat(sent))).toBe(true);
});

test('a write waits behind what a corked stream holds', async () => {
  const [near, far] = await connected();
  const output = new WriteBuffer();
  near.cork();
  near.write('first ');
  output.add('second');
  expect(output.sendTo(near)).toBe(false);
  near.end();
  expect(`${await buffer(far)}`).toBe('first second');
});

test('a write to a closed socket fails, and reaches no connection that has taken over its descriptor', async () => {
  const [closed, closedFar] = await connected();
  closed.destroy();
  closedFar.destroy();
  const [near, far] = await connected();
  const output = new WriteBuffer();
  output.add('private');
  const error = await new Promise((written) => output.sendTo(closed, written));
  expect(error.code).toBe('ERR_STREAM_DESTROYED');
  near.end();
  far.end();
  expect((await Promise.all([buffer(near), buffer(far)])).join('')).toBe('');
});
