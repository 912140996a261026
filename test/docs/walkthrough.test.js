// Runs the commands that the README and the first page print. Only their ports are changed.
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CONCLAVE } from '../support/node.js';
import { reservePort } from '../support/ports.js';
import { Process, removeDir, scratchDir } from '../support/processes.js';

const ROOT = path.resolve(import.meta.dirname, '../..');

/** The shell blocks of a page, each with the `text` block after it, which is what it prints. `…` matches anything. */
function stepsOf(page) {
  const blocks = readFileSync(path.join(ROOT, page), 'utf8').matchAll(
    /^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?/gms,
  );
  // The demo's test and the install test run those that start with npm.
  return [...blocks]
    .filter(([, script]) => !script.startsWith('npm '))
    .map(([, script, printed]) => ({ script, printed }));
}

function patternOf(printed) {
  const escaped = printed.trim().replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
  return new RegExp(escaped.replaceAll('…', '.*').replace(/ +/g, ' +').replaceAll('\n', '\\r?\\n'));
}

test.each(['README.md', 'docs/getting-started.md'])('%s does what it says', async (page) => {
  const dir = scratchDir();
  mkdirSync(path.join(dir, 'bin'));
  symlinkSync(CONCLAVE, path.join(dir, 'bin/conclave'));
  const ports = { 8080: await reservePort(), 8081: await reservePort(), 3000: await reservePort() };
  const moved = (text) => text.replace(/\b(8080|8081|3000)\b/g, (port) => ports[port]);
  const steps = stepsOf(page);
  const script = ['set -e', ...steps.map((step) => `${moved(step.script)}echo '=== done ==='`)].join('\n');
  const env = {
    ...process.env,
    PATH: `${dir}/bin${path.delimiter}${process.env.PATH}`,
    CONCLAVE_LISTEN_ADDRESS: '127.0.0.1',
    CONCLAVE_LISTEN_PORT: ports[8080],
  };
  const shell = new Process('bash', ['-c', `exec 2>errors.log\n${script}`], { cwd: dir, env, detached: true });
  const ended = new Promise((resolve) => shell.child.once('exit', resolve));
  function endJobs() {
    try {
      process.kill(-shell.child.pid, 'SIGKILL');
    } catch {
      // They have ended.
    }
    return shell.exited;
  }
  onTestFinished(() => endJobs().then(() => removeDir(dir)));

  const code = await ended;
  await endJobs();
  expect(code, shell.output + readFileSync(path.join(dir, 'errors.log'))).toBe(0);
  const outputs = shell.output.split('=== done ===\n');
  for (const [at, { printed }] of steps.entries()) if (printed) expect(outputs[at]).toMatch(patternOf(moved(printed)));
  expect(steps.some(({ printed }) => printed)).toBe(true);
});
