import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

function play() {
  const gateway = [process.execPath, here('../../apps/node/bin/conclave.js'), 'start'];
  const words = [here('run.mjs'), '--except', here('exceptions.json'), '--', ...gateway];
  return new Promise((resolve) => {
    execFile(process.execPath, words, (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }));
  });
}

test('every scenario gets the answers that Tyk gave', { timeout: 300_000 }, async () => {
  const { code, stdout, stderr } = await play();
  expect(stdout + stderr).toMatch(/^\d+ passed, 0 failed, \d+ skipped\n$/);
  expect(code).toBe(0);
});
