import { session, using } from '../support/cluster.js';

/** Too slow to refill while a test runs. */
export const burst = (rate) => ({ rate, per: 36_000 });
export const quota = (quota_max, quota_renewal_rate = 3600) => ({ quota_max, quota_renewal_rate });

export async function addKey(node, patch, ids = ['shop']) {
  return (await node.must('POST /tyk/keys', session(ids, patch))).key;
}

/** Adds APIs or policies, and waits until every node has them. */
export async function define(node, plural, ...documents) {
  for (const document of documents) await node.must(`POST /tyk/${plural}`, document);
  await node.must('GET /tyk/reload/group?block=true');
}

export const statusOf = async (node, key, line = 'GET /shop/') => (await node.send(line, key && using(key))).status;

/** Sends `count` requests at once, to `nodes` in turn, and says how often each status came. */
export async function countStatuses(nodes, count, key, line) {
  const sent = Array.from({ length: count }, (_, at) => statusOf(nodes[at % nodes.length], key, line));
  const tally = {};
  for (const status of await Promise.all(sent)) tally[status] = (tally[status] ?? 0) + 1;
  return tally;
}

export const remainingOf = async (node, key) => (await node.must(`GET /tyk/keys/${key}`)).quota_remaining;
