import { EventLoad } from './event-load.js';
import { median, onLoadCore, PROXY_CORE, percentile, report, residentMiB, speedOver } from './measure.js';
import { startStreamProxy } from './nginx.js';
import { reportCosts } from './speed.js';
import { LIMITS, Testbed } from './testbed.js';
import { race, WARM_UP_SECONDS } from './wrk.js';

const STREAMS = 1000;
/** Over all streams, so that a few streams warm a process up with the same work. */
const EVENTS_PER_SECOND = 5000;
const WARM_UP_STREAMS = 20;
const KEYS = 1000;
const PATH = '/v1/chat/completions';
const CALL = { model: 'small', messages: [{ role: 'user', content: 'Say hello to me.' }], max_tokens: 20 };
const BUDGETS = [
  { unit: 'tokens', max: 1e12, period_seconds: 86_400 },
  { unit: 'usd', max: 1e6, period_seconds: 86_400 },
];

/** A node with the APIs `plain` and `model`, and `count` keys to each. All have a rate and a quota. */
async function addNode(testbed, upstream, count) {
  const node = await testbed.addNode();
  const llm = { prices: { small: { input: 1, output: 4 } } };
  const apis = [testbed.ownApi('plain', { upstream }), testbed.ownApi('model', { upstream, protocol: 'openai', llm })];
  await node.must('POST /tyk/v1/apply', { apis });
  const keysTo = async (api, fields) => {
    const bodyOf = (at) => ({ tenant: 'acme', name: `key ${at}`, apis: [api], ...LIMITS, ...fields });
    return (await testbed.many(node, 'POST /tyk/v1/keys', count, bodyOf)).map(({ key }) => key);
  };
  return { node, keys: { plain: await keysTo('plain'), model: await keysTo('model', { budgets: BUDGETS }) } };
}

/** A call that was not settled from its usage would measure another path. */
async function requireMetered(node) {
  const { total } = await node.must('GET /tyk/v1/usage?api=model');
  // wrk ends with calls under way, which are charged their reservation.
  if (!(total.output_tokens > 0 && total.estimated_requests < total.requests / 10))
    throw new Error(`The calls were not charged their usage: ${JSON.stringify(total)}`);
}

async function measure(events, { pid, stop, ...target }, seconds) {
  const run = (options) => events.run({ key: 'none', ...target, body: CALL }, { rate: EVENTS_PER_SECOND, ...options });
  const resident = () => (pid ? residentMiB(pid) : 0);
  await run({ streams: WARM_UP_STREAMS, seconds: pid ? WARM_UP_SECONDS / 2 : 1 });
  const before = resident();
  const { delays, hasUsage, whileOpen } = await run({ streams: STREAMS, seconds, whileOpen: resident });
  if (hasUsage) throw new Error('A client saw usage that it had not asked for');
  await stop?.();
  const kib = ((whileOpen - before) * 1024) / STREAMS;
  return { kib, p50: percentile(delays, 0.5), p99: percentile(delays, 0.99) };
}

/** Each proxy is a new process in each round, since one that has held the streams keeps their memory for the next. */
function benchOpenStreams(options) {
  return Testbed.with(options, async (testbed) => {
    const events = await EventLoad.start(testbed.cluster);
    const { node, keys } = await addNode(testbed, events.provider.url, 1);
    await node.stop();
    const conclave = async (api) => {
      const { port, process } = await node.start();
      return { port, pid: process.child.pid, path: `/${api}${PATH}`, key: keys[api][0], stop: () => node.stop() };
    };
    const starters = {
      Direct: () => ({ port: events.port, path: PATH }),
      async nginx() {
        const { port, pids, stop } = await startStreamProxy(testbed.cluster, PROXY_CORE, events);
        return { port, pid: pids[0], path: PATH, stop };
      },
      'Conclave, a plain API': () => conclave('plain'),
      'Conclave, a model API under budgets': () => conclave('model'),
    };
    const results = Object.fromEntries(Object.keys(starters).map((name) => [name, []]));
    await onLoadCore(async () => {
      for (let round = 0; round < options.rounds; round++) {
        for (const [name, start] of Object.entries(starters))
          results[name].push(await measure(events, await start(), options.seconds));
      }
    });
    await requireMetered(await node.start());
    const load = `${STREAMS} open streams with ${EVENTS_PER_SECOND} events a second`;
    console.log(`\n${load}, median of ${options.rounds} interleaved rounds of ${options.seconds} s`);
    for (const [name, rounds] of Object.entries(results)) {
      const figure = (field) => median(rounds.map((round) => round[field]));
      if (name !== 'Direct') report(`${name}: memory for each stream`, figure('kib'), { unit: ' KiB' });
      report(`${name}: delay at the median`, figure('p50'), { unit: ' ms' });
      report(`${name}: at the 99th percentile`, figure('p99'), { unit: ' ms' });
    }
  });
}

function benchSmallCalls(options) {
  return Testbed.with(options, async (testbed) => {
    const { node, keys } = await addNode(testbed, `http://127.0.0.1:${testbed.upstream.port}`, KEYS);
    const posting = (api) => {
      const requests = keys[api].map((key) => [`/${api}${PATH}`, key]);
      return testbed.contender(node, requests, CALL);
    };
    const contenders = { 'A plain API': posting('plain'), 'A model API under budgets': posting('model') };
    const results = await race(contenders, testbed, options);
    await requireMetered(node);
    reportCosts(results, options);
    const [plain, model] = Object.values(results);
    report("Small calls under budgets, as a share of the plain API's speed", speedOver(model, plain));
  });
}

export async function benchStreams(options) {
  await benchOpenStreams(options);
  await benchSmallCalls(options);
}
