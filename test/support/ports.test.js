import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { reservePort } from './ports.js';

// Among as many ports picked at random, dozens would be picked twice.
const COUNT = 400;

test('a reserved port goes to nobody else, in this process or another, although no server is on it', async () => {
  const program = `
    const { reservePort } = await import(${JSON.stringify(new URL('ports.js', import.meta.url).href)});
    console.log(JSON.stringify(await Promise.all(Array.from({ length: ${COUNT} }, reservePort))));`;
  const own = await Promise.all(Array.from({ length: COUNT }, reservePort));
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '--eval', program]);
  expect(new Set([...own, ...JSON.parse(stdout)]).size).toBe(2 * COUNT);
});
