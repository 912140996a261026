import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Process } from '../support/processes.js';
import { cpuMicros, LOAD_CORE } from './measure.js';

const CONNECTIONS = 64;
/** A node purges analytics and writes the use of keys each second, and the last of that is part of the cost. */
const DEFERRED_WORK_MS = 1300;
/** V8 compiles on the contender's own core, and takes about so long to finish. */
export const WARM_UP_SECONDS = 10;

/** Has wrk go through these requests in turn, each `[path, key]`, and post `json` if given. Gives the file of its script. */
export function writeRequests(file, requests, json) {
  const post = `wrk.method, wrk.body, wrk.headers["Content-Type"] = "POST", [==[${JSON.stringify(json)}]==], "application/json"`;
  writeFileSync(`${file}.txt`, requests.map(([path, key = '']) => `${path} ${key}\n`).join(''));
  const lua = `local requests, at = {}, 0
    ${json ? post : ''}
    function init()
      for line in io.lines(${JSON.stringify(`${file}.txt`)}) do
        local path, key = line:match("(%S+) (%S*)")
        local headers = { Authorization = key ~= "" and key or nil, ["Content-Type"] = wrk.headers["Content-Type"] }
        requests[#requests + 1] = wrk.format(nil, path, headers)
      end
    end
    function request() at = at % #requests + 1 return requests[at] end`;
  writeFileSync(file, lua);
  return file;
}

/** Loads a contender for some seconds. Gives CPU time for each request in microseconds, its own and Redis's. */
export async function load({ name, port, pids, script }, { upstream, redisPids }, seconds) {
  const cpuOf = (some) => some.reduce((sum, pid) => sum + cpuMicros(pid), 0);
  const served = await upstream.served();
  const before = [pids, redisPids].map(cpuOf);
  const words = [
    '-t1',
    `-c${CONNECTIONS}`,
    `-d${seconds}s`,
    '--timeout',
    '10s',
    '-s',
    script,
    `http://127.0.0.1:${port}`,
  ];
  const wrk = new Process('taskset', ['-c', `${LOAD_CORE}`, 'wrk', ...words]);
  await wrk.exited;
  await sleep(DEFERRED_WORK_MS);
  const requests = Number(/(\d+) requests in/.exec(wrk.output)?.[1]);
  const [own, redis] = [pids, redisPids].map((some, at) => (cpuOf(some) - before[at]) / requests);
  // The upstream sends nothing but 200, and wrk counts any status from 400 up.
  if (!requests || /Non-2xx|Socket errors/.test(wrk.output) || (await upstream.served()) - served < requests) {
    throw new Error(`${name}: not every response was a 200 from the upstream:\n${wrk.output}`);
  }
  return { own, redis, requests };
}

/** Gives the rounds of each contender, by name. They take turns, so that a slow spell of the machine hits them alike. */
export async function race(contenders, testbed, { rounds, seconds }) {
  const results = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = -1; round < rounds; round++) {
    for (const [name, contender] of Object.entries(contenders)) {
      const result = await load(
        { name, ...contender },
        contender.testbed ?? testbed,
        round < 0 ? (contender.warmUpSeconds ?? WARM_UP_SECONDS) : seconds,
      );
      if (round >= 0) results[name].push(result);
    }
  }
  return results;
}
