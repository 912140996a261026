import path from 'node:path';
import { expect, test } from 'vitest';
import { Process } from '../support/processes.js';

test("the proxy's suite passes on the newest Node", { timeout: 1_200_000 }, async () => {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('VITEST')));
  const script = path.resolve(import.meta.dirname, '../../scripts/test-nodes.js');
  // It shares the cores with the other tiers.
  const suite = new Process(process.execPath, [script, 'latest'], {
    env: { ...env, NO_COLOR: '1', VITEST_MAX_WORKERS: '1' },
  });
  expect(await suite.exited, suite.output).toBe(0);
  expect(suite.output).toMatch(/Tests +[1-9]\d+ passed \(/);
});
