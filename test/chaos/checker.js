// Holds a recorded history to the promises in docs/cluster.md. Each check returns the violations that it finds.
import { describe, during, groupBy } from './history.js';
import { QUOTA } from './workload.js';

/** `outcomes` maps an API's id to `{versions, served}`: its stored states, oldest first, and its state on each node. */
export function writesAreKeptOnce({ writes, outcomes }) {
  const violations = [];
  for (const [id, sent] of groupBy(writes, (write) => write.id)) {
    const { versions, served } = outcomes.get(id);
    const states = sent.map(({ state }) => state);
    const acknowledged = sent.findLast(({ status }) => status === 200)?.state;
    const stored = versions.at(-1);
    if (stored !== acknowledged && stored !== states.at(-1))
      violations.push(`lost write: ${id} is ${stored}, and was acknowledged as ${acknowledged}`);
    // A store that came back empty has only the end of a history, so it need not be whole, only in order.
    if (versions.some((state, at) => at > 0 && states.indexOf(state) <= states.indexOf(versions[at - 1]))) {
      violations.push(`write applied twice: ${id} was ${versions.join(', ')}`);
    }
    if (served.some((state) => state !== (stored ?? 'deleted')))
      violations.push(`no convergence: ${id} is ${stored}, and served as ${served.join(', ')}`);
  }
  return violations;
}

export function revisionsAreUnique({ writes }) {
  const byRevision = groupBy(
    writes.filter(({ status }) => status === 200),
    ({ revision }) => revision,
  );
  return [...byRevision]
    .filter(([, same]) => same.length > 1)
    .map(
      ([revision, same]) => `two writes were acknowledged as revision ${revision}: ${same.map(describe).join('; ')}`,
    );
}

/** Each node logs the cluster's events in the order of their commits. */
export function noStaleTermWrites({ logs }) {
  const violations = new Set();
  for (const log of logs) {
    let term = 0;
    for (const line of log) {
      if (line.event === 'MasterChanged') term = Math.max(term, line.term);
      if (line.event === 'DefinitionsChanged' && line.term < term) {
        violations.add(`stale write: revision ${line.revision} came from term ${line.term}, in term ${term}`);
      }
    }
  }
  return [...violations];
}

export function writesSucceed({ writes }) {
  const isExcused = (write) =>
    (write.disrupted && !(write.status < 500)) || (write.status === 503 && during(write, 'upsetsStore'));
  return writes
    .filter((write) => write.status !== 200 && !isExcused(write))
    .map((write) => `failed write: ${describe(write)}`);
}

export function requestsSucceed({ requests, calls = [] }) {
  const isRight = (request) =>
    request.status === 200 ||
    request.disrupted ||
    (request.leaves && typeof request.status !== 'number') ||
    (['metered', 'model'].includes(request.kind) && request.status === 429) ||
    (request.kind !== 'keyless' && request.status === 503 && during(request, 'upsetsStore')) ||
    (request.kind !== 'keyless' && request.status === 401 && during(request, 'losesKeys'));
  return [...requests, ...calls]
    .filter((request) => !isRight(request))
    .map((request) => `failed ${request.kind} request: ${describe(request)}`);
}

export function limitsHold({ requests }) {
  const byKey = groupBy(
    requests.filter(({ kind }) => kind === 'metered'),
    ({ key }) => key,
  );
  return [...byKey.values()]
    .filter((uses) => !uses.some((use) => during(use, 'upsetsStore') || during(use, 'upsetsLimits')))
    .map((uses) => uses.filter(({ status }) => status === 200).length)
    .filter((passed) => passed > QUOTA)
    .map((passed) => `overshoot: a quota of ${QUOTA} passed ${passed}`);
}

/** `hosts` maps each host to the fingerprint of its certificate on each node. The counts are the authority's own. */
export function certificatesAreOrderedOnce({ certificates }) {
  if (!certificates) return [];
  const { hosts, orders, issued } = certificates;
  const violations = [...hosts]
    .filter(([, held]) => held.includes(null) || new Set(held).size > 1)
    .map(([host, held]) => `lost certificate: the nodes have ${held.map(String).join(', ')} for ${host}`);
  if (Math.max(orders, issued) > hosts.size)
    violations.push(`ordered twice: ${orders} orders and ${issued} certificates for ${hosts.size} hosts`);
  return violations;
}

export function check(history) {
  const ofWrites = [writesAreKeptOnce, revisionsAreUnique, noStaleTermWrites, writesSucceed];
  return [...ofWrites, requestsSucceed, limitsHold, certificatesAreOrderedOnce].flatMap((one) => one(history));
}
