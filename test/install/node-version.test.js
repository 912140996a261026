import { expect, test } from 'vitest';
import { conclave } from '../support/command.js';

const asNode = (version) => {
  const pretend = `Object.defineProperty(process.versions, 'node', { value: '${version}' })`;
  return conclave('--version', { env: { NODE_OPTIONS: `--import="data:text/javascript,${pretend}"` } });
};

test.each(['18.20.8', '20.18.3', '21.7.3', '22.11.0'])(
  'refuses Node %s, and names those that it needs',
  async (version) => {
    expect(await asNode(version)).toMatchObject({ code: 1, stderr: expect.stringMatching(`${version}.*20.19.*22.12`) });
  },
);

test.each(['20.19.0', '22.12.0', '23.0.0', '30.0.0'])('runs on Node %s', async (version) => {
  expect(await asNode(version)).toMatchObject({ code: 0 });
});

test('rejects a Node that could not load the JWT library', async () => {
  const { code, stderr } = await conclave('--version', { env: { NODE_OPTIONS: '--no-experimental-require-module' } });
  expect([code, stderr]).toEqual([1, expect.stringContaining('require() of ES modules')]);
});
