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

/** The same for whole requests, as they go on the wire. */
export function writeRawRequests(file, requests) {
  const lua = `local requests, at = { ${requests.map((text) => JSON.stringify(text)).join()} }, 0
    function request() at = at % #requests + 1 return requests[at] end`;
  writeFileSync(file, lua);
  return file;
}

/** wrk counts any status from 400 up. */
function wrk({ port, script, scheme = 'http', connections = CONNECTIONS }, seconds) {
  const url = `${scheme}://127.0.0.1:${port}`;
  return {
    words: ['wrk', '-t1', `-c${connections}`, `-d${seconds}s`, '--timeout', '30s', '-s', script, url],
    countIn: (output) => ({
      requests: Number(/(\d+) requests in/.exec(output)?.[1]),
      rejected: Number(/Non-2xx.*: (\d+)/.exec(output)?.[1] ?? 0),
      hasFailed: /Socket errors/.test(output),
    }),
  };
}

/** As many requests at once as wrk has, on 8 connections. */
function h2load({ port, http2Path }, seconds) {
  return {
    words: ['h2load', '-c8', `-m${CONNECTIONS / 8}`, `-D${seconds}`, `https://127.0.0.1:${port}${http2Path}`],
    countIn: (output) => ({
      requests: Number(/(\d+) succeeded/.exec(output)?.[1]),
      rejected: 0,
      hasFailed: !/ 0 failed, 0 errored/.test(output),
    }),
  };
}

/**
 * Loads a contender for some seconds. Gives CPU time for each request in microseconds, its own and Redis's. Any
 * response but a 200 from the upstream is an error, unless the contender `mayReject`.
 */
export async function load(contender, { upstream, redisPids }, seconds) {
  const { name, pids, http2Path, mayReject } = contender;
  const cpuOf = (some) => some.reduce((sum, pid) => sum + cpuMicros(pid), 0);
  const served = await upstream.served();
  const before = [pids, redisPids].map(cpuOf);
  const { words, countIn } = (http2Path ? h2load : wrk)(contender, seconds);
  const client = new Process('taskset', ['-c', `${LOAD_CORE}`, ...words]);
  await client.exited;
  await sleep(DEFERRED_WORK_MS);
  const { requests: all, rejected, hasFailed } = countIn(client.output);
  const requests = all - rejected;
  const [own, redis] = [pids, redisPids].map((some, at) => (cpuOf(some) - before[at]) / requests);
  if (!requests || hasFailed || (rejected > 0 && !mayReject) || (await upstream.served()) - served < requests) {
    throw new Error(`${name}: not every response was a 200 from the upstream:\n${client.output}`);
  }
  return { own, redis, requests, rejected };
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
