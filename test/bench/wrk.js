import { Process } from '../support/processes.js';
import { cpuMicros } from './measure.js';

const CONNECTIONS = 64;

/** Loads a contender for some seconds, and returns its CPU time for each request in microseconds. */
export async function cpuPerRequest({ name, port, process: { child }, path, headers = [] }, core, seconds) {
  const before = cpuMicros(child.pid);
  const words = [
    '-t1',
    `-c${CONNECTIONS}`,
    `-d${seconds}s`,
    ...headers.flatMap((header) => ['-H', header]),
    `http://127.0.0.1:${port}${path}`,
  ];
  const wrk = new Process('taskset', ['-c', `${core}`, 'wrk', ...words]);
  await wrk.exited;
  const requests = Number(/(\d+) requests in/.exec(wrk.output)?.[1]);
  if (!requests || /Non-2xx|Socket errors/.test(wrk.output)) throw new Error(`${name} failed requests:\n${wrk.output}`);
  return (cpuMicros(child.pid) - before) / requests;
}
