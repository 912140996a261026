import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { STORES } from '../support/cluster.js';
import { CONCLAVE } from '../support/node.js';
import { reservePort, reservePorts } from '../support/ports.js';
import { Process } from '../support/processes.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

/** Two for each of its three nodes. */
const PORTS = 6;

const paste = async (line) => (await promisify(exec)(line)).stdout;

// The demo takes the first free ports from `--port` on, so all that it needs are reserved.
async function startDemo(...words) {
  const demo = new Process(process.execPath, [CONCLAVE, 'demo', '--port', `${await reservePorts(PORTS)}`, ...words]);
  onTestFinished(() => demo.end('SIGTERM'));
  return demo;
}

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

test.each(STORES)(
  'the demo on the %s store prints lines that work as pasted, and Ctrl-C stops it all',
  async (store) => {
    const { redis } = await ownCluster({ store });
    const demo = await startDemo(...(redis ? ['--redis', `redis://${redis.host}:${redis.port}`] : []));
    await until('the guide is printed', () => !demo.alive || demo.output.includes('Ctrl-C'));
    const lines = demo.output.match(/(?<=^ {2})(curl|kill) .*/gm) ?? [demo.output];
    const pids = [...demo.output.matchAll(/pid (\d+)/g)].map(([, pid]) => Number(pid));
    expect(await (await fetch(/^Console: +(\S+)/m.exec(demo.output)?.[1])).text()).toContain('<script');
    expect(demo.output).toMatch(/^API key: +\w+_(live|test)_\w+$/m);
    const responses = [];
    for (const line of lines) responses.push(await paste(line));
    expect(responses).toEqual([
      expect.stringMatching(/200 OK.*Hello from the sample upstream/s),
      expect.stringMatching(/200 OK.*Hello from the sample upstream/s),
      expect.stringContaining('"rank":3'),
      expect.stringMatching(/"format":"conclave".*"path":"\/demo"/),
      '',
      expect.stringContaining('"term":'),
    ]);
    await until('the handover is told', () => /^MasterChanged: .* in term 2/m.test(demo.output));
    expect(JSON.parse(await paste(lines.at(-1)))).toMatchObject({ rank: 2, term: 2 });

    expect(await demo.end('SIGINT')).toBe(0);
    expect(pids.map(isRunning)).toEqual([false, false, false]);
  },
);

test('the demo says so where Redis is absent', async () => {
  const port = await reservePort();
  const demo = await startDemo('--redis', `redis://127.0.0.1:${port}`);
  expect(await demo.exited).toBe(1);
  expect(demo.output).toBe(
    `conclave: The store is unavailable: Redis at 127.0.0.1:${port}: connect ECONNREFUSED 127.0.0.1:${port}\n`,
  );
});
