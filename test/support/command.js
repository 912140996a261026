import { execFile } from 'node:child_process';
import { CONCLAVE, ENV } from './node.js';

/** Runs the command to its end. `json` is its standard output, parsed. */
export function conclave(words, { cwd, env, input = '' } = {}) {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...ENV, ...env }, timeout: 110_000, maxBuffer: 2 ** 26 };
    const line = [CONCLAVE, ...(Array.isArray(words) ? words : words.split(' '))];
    const child = execFile(process.execPath, line, options, (error, stdout, stderr) => {
      const json = /^[[{][\s\]}]/.test(stdout) ? JSON.parse(stdout) : undefined;
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr, json });
    });
    child.stdin.on('error', () => {}).end(input);
  });
}

/** The command as an operator of this node runs it, in the node's folder. */
export function commandOf(node) {
  const env = { CONCLAVE_URL: `127.0.0.1:${node.adminPort}`, CONCLAVE_TOKEN: node.secret };
  const run = (words, options) => conclave(words, { cwd: node.dir, ...options, env: { ...env, ...options?.env } });
  run.must = async (words, options) => {
    const result = await run(words, options);
    if (result.code !== 0)
      throw new Error(`conclave ${words} exited with ${result.code}: ${result.stderr}${result.stdout}`);
    return result;
  };
  return run;
}
