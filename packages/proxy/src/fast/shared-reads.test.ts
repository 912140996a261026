import { once } from 'node:events';
import net from 'node:net';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { serve, until } from '../rig.fixture.ts';
import { pushRead, READ_BUFFER, shareReads } from './shared-reads.ts';

async function connected() {
  const { server, port } = await serve(net.createServer());
  const near = net.connect(port, '127.0.0.1');
  const [far] = await once(server, 'connection');
  return [near, far];
}

test('this Node lets an accepted socket read into the shared buffer', async () => {
  const [near, far] = await connected();
  let heard = '';
  const reader = (length) => {
    heard += READ_BUFFER.toString('latin1', 0, length);
    return true;
  };
  expect(shareReads(far, reader)).toBe(true);
  near.end('plain');
  expect([`${await buffer(far)}`, heard]).toEqual(['', 'plain']);
});

test('reads that are passed on to their streams keep their bytes, whatever is read meanwhile', async () => {
  const pairs = [await connected(), await connected()];
  const sent = ['left;', 'right;'].map((text) => Buffer.alloc(1_000_000, text));
  for (const [at, [near, far]] of pairs.entries()) {
    shareReads(far, (length) => pushRead(far, length));
    near.end(sent[at]);
  }
  await until('both streams hold a read', () => pairs.every(([, far]) => far.readableLength > 0));
  const heard = await Promise.all(pairs.map(([, far]) => buffer(far)));
  expect(heard.map((bytes, at) => bytes.equals(sent[at]))).toEqual([true, true]);
});
