// The checks of the tasks that use `conclave/client`. Each runs its task's program in a process of its own.
import path from 'node:path';
import { build } from 'esbuild';
import { expect, onTestFinished } from 'vitest';
import { deadUrl, frontOf, onWrites, urlOf } from '../client/support.js';
import { request } from '../support/http.js';
import { SECRET } from '../support/node.js';
import { reservePort } from '../support/ports.js';
import { Process } from '../support/processes.js';
import { until } from '../support/wait.js';
import { blocksIn, fileOf, ROOT, read } from './pages.js';

const programOf = (name) => blocksIn(read('docs/tasks.md'), 'ts').find((block) => fileOf(block) === name);

async function start({ dir }, contents, targets) {
  const outfile = path.join(dir, 'program.mjs');
  await build({
    stdin: { contents, loader: 'ts', resolveDir: ROOT },
    bundle: true,
    format: 'esm',
    platform: 'node',
    outfile,
  });
  const env = { CONCLAVE_URL: targets.map(urlOf).join(), CONCLAVE_TOKEN: SECRET };
  const program = new Process(process.execPath, [outfile], { env });
  onTestFinished(() => program.end());
  return program;
}

export const clientChecks = (cluster) => ({
  async 'Check keys in a service of your own'() {
    const { nodes } = cluster();
    const port = await reservePort();
    const served = `${programOf('service.ts').replace('export default', 'const app =')}
      import { serve } from '@hono/node-server';
      serve({ fetch: app.fetch, hostname: '127.0.0.1', port: ${port} }, () => console.log('Listening'));`;
    const service = await start(cluster(), served, [await deadUrl(), ...nodes]);
    await until('the service listens', () => service.output.includes('Listening'));
    const quota = { max: 1, period_seconds: 3600 };
    const { key } = await nodes[0].must('POST /tyk/v1/keys', { tenant: 'acme', name: 'Direct', quota });
    const outcomes = [];
    for (const authorization of [key, key, 'wrong']) {
      const { json, text } = await request(port, 'GET /orders', { headers: { authorization } });
      outcomes.push(json?.code ?? text);
    }
    expect(outcomes).toEqual(['The orders of acme', 'quota_exceeded', 'key_unknown']);
  },

  async 'Make a key from a program'({ outcome }) {
    const [first, second] = cluster().nodes;
    const losing = await frontOf(first, onWrites('lose'));
    const program = await start(cluster(), programOf('sign-up.ts'), [losing, second]);
    expect(await program.exited).toBe(0);
    expect(await outcome('GET /shop/orders', { key: program.output.trim() })).toBe('shop');
    expect((await first.must('GET /tyk/v1/keys?name=Sign-up')).items).toHaveLength(1);
  },
});
