import { setTimeout as sleep } from 'node:timers/promises';
import { audit } from './audit.js';
import { check } from './checker.js';
import { Deployment } from './deployment.js';
import { FAULTS } from './faults.js';
import { Spending } from './spending.js';
import { checkSpending, describeSpending } from './spending-checker.js';
import { Workload } from './workload.js';

const CALM_MS = 500;

/** Picks from lists in an order that the seed fixes. */
export function picker(seed) {
  let state = seed >>> 0;
  return (items) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return items[Math.floor((state / 2 ** 32) * items.length)];
  };
}

/** Applies the named faults to a loaded cluster, one after another, and checks what it recorded. */
export async function runChaos({ topology = 'single', faults, pick, program, onFault }) {
  const hasAuthority = faults.some((name) => FAULTS[name].needsAuthority);
  const deployment = await Deployment.start({ topology, program, hasAuthority });
  const workload = new Workload(deployment);
  const spending = new Spending(deployment);
  const audits = [];
  /** The accounts before this index went with an emptied Redis. */
  let firstKept = 0;
  const takeAudit = async () => audits.push(await audit(deployment, spending.accounts.slice(firstKept)));
  try {
    await workload.start();
    await spending.start();
    for (const name of faults) {
      onFault?.(name);
      if (FAULTS[name].losesKeys) {
        await takeAudit();
        firstKept = spending.accounts.length;
      }
      deployment.fault = { name, ...FAULTS[name] };
      await FAULTS[name].run({ deployment, workload, pick });
      await deployment.settled();
      await sleep(CALM_MS);
      await Promise.all([workload.renewKeys(), spending.renewAccounts()]);
      deployment.fault = { name: 'none' };
      await sleep(CALM_MS);
    }
    await Promise.all([workload.stop(), spending.stop()]);
    await takeAudit();
    const { writes, requests } = workload;
    const history = {
      writes,
      requests,
      calls: spending.calls,
      accounts: spending.accounts,
      audits,
      logs: deployment.logs,
      outcomes: await outcomesOf(deployment, writes),
      certificates: hasAuthority ? await certificatesOf(deployment) : undefined,
    };
    return {
      violations: [...check(history), ...checkSpending(history)],
      acknowledged: writes.filter(({ status }) => status === 200).length,
      requests: requests.length,
      spending: describeSpending(history),
    };
  } finally {
    await Promise.all([workload.stop(), spending.stop(), deployment.cluster.stop()]);
  }
}

async function outcomesOf({ nodes }, writes) {
  await nodes[0].must('GET /tyk/reload?block=true');
  const outcomes = new Map();
  for (const id of new Set(writes.map((write) => write.id))) {
    const { items = [] } = (await nodes[0].admin(`GET /tyk/v1/apis/${id}/history`)).json;
    const responses = await Promise.all(nodes.map((node) => node.send(`GET /${id}/`)));
    outcomes.set(id, {
      versions: items.map(({ document }) => document?.name ?? 'deleted').reverse(),
      served: responses.map(({ status, json }) => (status === 404 ? 'deleted' : json.url?.slice(1))),
    });
  }
  return outcomes;
}

async function certificatesOf({ nodes, hosts, pebble }) {
  const lists = await Promise.all(nodes.map((node) => node.must('GET /tyk/v1/certificates')));
  const held = (host) => lists.map(({ items }) => items.find(({ names }) => names[0] === host)?.fingerprint ?? null);
  return { ...pebble.counts, hosts: new Map(hosts.map((host) => [host, held(host)])) };
}
