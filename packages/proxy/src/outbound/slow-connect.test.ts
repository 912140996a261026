import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import net from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Process } from '../../../../test/support/processes.js';
import { gateway, reservePort, until, upstream } from '../rig.fixture.ts';

const SERVER = `require('node:http').createServer((_, response) => response.end('slow'))
  .listen({ host: '127.0.0.1', port: Number(process.argv[1]), backlog: 1 }, () => console.log('up'))`;

/** A frozen server with a full backlog: Linux drops a SYN, and the client sends it again a second later. */
async function slowToAccept() {
  const port = await reservePort();
  const server = new Process(process.execPath, ['-e', SERVER, String(port)]);
  onTestFinished(() => server.end());
  await until('it listens', () => server.output.includes('up'));
  server.signal('SIGSTOP');
  await until('it has stopped', () => /\) T /.test(readFileSync(`/proc/${server.child.pid}/stat`, 'utf8')));
  for (const _ of [1, 2]) {
    const filler = net.connect(port, '127.0.0.1').on('error', () => {});
    onTestFinished(() => void filler.destroy());
    await once(filler, 'connect');
  }
  return { port, resume: () => server.signal('SIGCONT') };
}

const resolve = async () => ['127.0.0.1', '127.0.0.2'].map((address) => ({ address, family: 4 }));
const onLinux = test.runIf(process.platform === 'linux');

onLinux('a slow connection is still awaited after the next address has been tried', async () => {
  const { port, resume } = await slowToAccept();
  const rig = await gateway({ url: `http://two.test:${port}` }, { pool: { resolve } });
  let attempts = 0;
  const { connect } = net.Socket.prototype;
  const spy = vi.spyOn(net.Socket.prototype, 'connect').mockImplementation(function (...words) {
    if (words.flat()[0].port === port && ++attempts === 2) resume();
    return connect.apply(this, words);
  });
  onTestFinished(() => spy.mockRestore());
  expect(await rig.call('/')).toMatchObject({ status: 200, text: 'slow' });
});

onLinux('a silent address does not use up the time of the next', async () => {
  const { port } = await slowToAccept();
  await upstream((_, response) => response.end('second'), { host: '127.0.0.2', port });
  const rig = await gateway({ url: `http://two.test:${port}` }, { pool: { resolve } });
  expect((await rig.call('/')).text).toBe('second');
  await until('the other attempt has ended', () => rig.upstreams.openConnections <= 1);
});
