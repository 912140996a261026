import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { CONCLAVE, ENV, SCRYPT_CACHE } from '../support/node.js';
import { CASES } from './play.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

function play() {
  const gateway = [process.execPath, ...SCRYPT_CACHE, CONCLAVE, 'start'];
  const words = [here('run.mjs'), '--except', here('exceptions.json'), '--', ...gateway];
  return new Promise((resolve) => {
    execFile(process.execPath, words, { env: ENV }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

test('every scenario gets the responses that Tyk gave', { timeout: 300_000 }, async () => {
  const { code, stdout, stderr } = await play();
  expect(stdout + stderr).toBe(`${CASES} passed, 0 failed, 0 skipped\n`);
  expect(code).toBe(0);
});
