import { createHash } from 'node:crypto';
import { withPaths } from '../support/definitions.js';
import { median, report, residentMiB, speedOver } from './measure.js';
import { reportCosts } from './speed.js';
import { LIMITS, Testbed } from './testbed.js';
import { race } from './wrk.js';

const APIS = 10_000;
const RULES = 5000;
const [FEW_KEYS, KEYS_IN_USE, KEYS_STORED] = [1000, 100_000, 1_000_000];
const BATCH = 1000;

const numbers = (count) => Array.from({ length: count }, (_, at) => at);

async function timeToReady(node) {
  if (node.process) await node.stop();
  const start = performance.now();
  await node.launch().logged(/^Ready/);
  return (performance.now() - start) / 1000;
}

export function benchManyApis(options) {
  return Testbed.with(options, async (testbed) => {
    const [one, many] = [await testbed.addNode(), await testbed.addNode({ database: 1 })];
    for (let start = 0; start < APIS; start += BATCH) {
      const apis = numbers(BATCH).map((at) => testbed.api(`api-${start + at}`, { use_keyless: true }));
      await many.must('POST /tyk/v1/apply', { apis });
    }
    const spread = numbers(APIS).map((at) => [`/api-${(at * 7919) % APIS}/item`]);
    const contenders = {
      'One API': testbed.keyless(one),
      'One of 10,000 APIs': testbed.keyless(many),
      'Each of 10,000 APIs in turn': testbed.contender(many, spread),
    };
    const results = await race(contenders, testbed, options);
    reportCosts(results, options);
    const [alone, among, across] = Object.values(results);
    report('Speed with 10,000 APIs, as a share of that with one', speedOver(among, alone), { atLeast: 0.9 });
    report('The same, with every request to another API', speedOver(across, alone), { atLeast: 0.9 });

    const restarts = [await timeToReady(many), await timeToReady(many), await timeToReady(many)];
    report('From a restart to ready with 10,000 APIs, on one core', median(restarts), { atMost: 3, unit: ' s' });
    await many.stop();
    const newcomer = await testbed.makeNode({ database: 1 });
    report('The same for a new node, which has no snapshot', await timeToReady(newcomer), { atMost: 3, unit: ' s' });
    await newcomer.stop();
    const first = await testbed.makeNode({ database: 2 });
    for (const at of numbers(APIS)) first.write(`apps/${at}.json`, testbed.api(`api-${at}`, { use_keyless: true }));
    report('For the first node, from 10,000 files and an empty store', await timeToReady(first), {
      atMost: 3,
      unit: ' s',
    });
    report('For its restart, with those files', await timeToReady(first), { atMost: 3, unit: ' s' });
  });
}

export function benchManyRules(options) {
  return Testbed.with(options, async (testbed) => {
    const node = await testbed.addNode();
    const contenders = {};
    for (const count of [1, RULES]) {
      const white_list = numbers(count).map((at) => ({ path: `/things-${at}/{id}/parts`, method: 'GET' }));
      await node.must(
        'POST /tyk/apis',
        testbed.api(`of-${count}`, { use_keyless: true, ...withPaths({ white_list }) }),
      );
      const routes = numbers(count).map((at) => ({ match: `GET /things-${at}/{id}/parts`, deny: false }));
      await node.must('POST /tyk/v1/apis', testbed.ownApi(`own-${count}`, { auth: 'none', deny: true, routes }));
      const lastOf = (id) => testbed.contender(node, [[`/${id}-${count}/things-${count - 1}/7/parts`]]);
      contenders[`The last of ${count} rules`] = lastOf('of');
      contenders[`The last of ${count} routes`] = lastOf('own');
    }
    const results = await race(contenders, testbed, options);
    reportCosts(results, options);
    const [alone, oneRoute, last, lastRoute] = Object.values(results);
    report('Speed at the last of 5,000 rules, as a share of that with one', speedOver(last, alone), { atLeast: 0.8 });
    report('The same for routes in our format', speedOver(lastRoute, oneRoute), { atLeast: 0.8 });
  });
}

/** Copies one key's record and locator under other ids: a million calls to the admin API would take too long. */
const COPY_KEY = `
  local record, place = redis.call('GET', KEYS[1] .. ARGV[1]), redis.call('GET', KEYS[2] .. ARGV[1])
  for at = tonumber(ARGV[2]), tonumber(ARGV[3]) do
    local id = string.format('%08d', at)
    redis.call('MSET', KEYS[1] .. id, (record:gsub(ARGV[1], id)), KEYS[2] .. id, (place:gsub(ARGV[1], id)))
  end`;

/** Imported, which is quicker in bulk. Once a node has seen such a key, it treats it as any native one. */
async function importKeys(node, count) {
  const keys = numbers(count).map((at) => createHash('sha256').update(`${at}`).digest('base64url'));
  let first;
  for (let start = 0; start < count; start += BATCH) {
    const rows = keys.slice(start, start + BATCH).map((key) => {
      return { tenant: 'acme', hash: createHash('sha256').update(key).digest('hex'), apis: ['locked'], ...LIMITS };
    });
    const response = await node.must('POST /tyk/v1/keys/import', { format: 'sha256', rows });
    first ??= response.rows[0].id;
  }
  return [keys, first];
}

export function benchManyKeys(options) {
  return Testbed.with(options, async (testbed) => {
    const [many, few] = [await testbed.addNode(), await testbed.addNode({ database: 1 })];
    const [keys, id] = await importKeys(many, KEYS_IN_USE);
    const { redis } = testbed.cluster;
    // In short runs, so that no node takes Redis for dead.
    for (let start = KEYS_IN_USE; start < KEYS_STORED; start += 10 * BATCH) {
      await redis.call(
        'eval',
        COPY_KEY,
        2,
        'conclave.tenant.{acme}.key.',
        'conclave.key.',
        id,
        start,
        start + 10 * BATCH - 1,
      );
    }
    const contenders = {
      '1,000 keys': testbed.keyed(few, (await importKeys(few, FEW_KEYS))[0]),
      '100,000 keys in use, of 1,000,000': { ...testbed.keyed(many, keys), warmUpSeconds: 25 },
    };
    // A round must be long enough to go through all the keys.
    const longer = { ...options, rounds: Math.min(options.rounds, 3), seconds: Math.max(options.seconds, 8) };
    const results = await race(contenders, testbed, longer);
    reportCosts(results, longer);
    const [some, all] = Object.values(results);
    report('Speed with 100,000 keys in use, as a share of that with 1,000', speedOver(all, some), { atLeast: 0.6 });
    report('Memory of that node', residentMiB(many.process.child.pid), { atMost: 220, unit: ' MiB' });
  });
}
