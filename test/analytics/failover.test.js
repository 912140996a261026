import net from 'node:net';
import path from 'node:path';
import { expect, test } from 'vitest';
import { startServer } from '../support/http.js';
import { startMongo } from '../support/mongo.js';
import { reservePort } from '../support/ports.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { addKey, define } from '../traffic/support.js';
import { jsonOf, linesByFile, metricsOf, recordsIn } from './support.js';

const REQUESTS = 100_000;
const PIPELINE = 500;
/** The live sinks are never further behind than this and one round, which is about half of what the log holds. */
const MAX_BACKLOG = 15_000;
const CAP = 3 * 1024 * 1024;
const LIVE = ['totals', 'jsonl', 'csv', 'mongodb', 'http'];
/** The records of the run come to twice the cap. */
const PADDING = 'p'.repeat(30);

const backlogOf = (metrics) =>
  Math.max(...LIVE.map((sink) => metrics[`conclave_analytics_backlog_records{sink="${sink}"}`]));

/** The ids of the responses, of which a node that is down gives none. One request in twenty has a key and is proxied. */
function pipeline({ port }, key) {
  const request = (header) => `GET /shop/${PADDING} HTTP/1.1\r\nHost: a\r\n${header}\r\n`;
  const requests = Array.from({ length: PIPELINE - 1 }, (_, at) => request(at % 20 ? '' : `Authorization: ${key}\r\n`));
  return new Promise((resolve) => {
    let responses = '';
    const socket = net.connect(port, '127.0.0.1').setEncoding('latin1');
    socket.on('data', (text) => (responses += text)).on('error', () => {});
    socket.on('close', () => resolve(responses.match(/(?<=X-Request-Id: )\S+(?=\r)/g) ?? []));
    socket.write(requests.join('') + request('Connection: close\r\n'));
  });
}

test('100,000 requests, with the master killed twice mid-purge and one sink dead', { timeout: 300_000 }, async () => {
  const cluster = await ownCluster();
  const mongo = cluster.own(await startMongo());
  const posted = [];
  let onPost;
  const collector = cluster.own(
    await startServer(async (incoming, response) => {
      for (const { id } of await jsonOf(incoming).catch(() => [])) posted.push(id);
      await onPost?.();
      response.end();
    }),
  );
  const [jsonl, csv] = ['jsonl', 'csv'].map((name) => path.join(cluster.dir, name));
  const sinks = [
    { type: 'jsonl', dir: jsonl },
    { type: 'csv', dir: csv },
    { type: 'mongodb', url: mongo.url },
    { type: 'http', name: 'http', url: collector.url },
    { type: 'http', name: 'dead', url: `http://127.0.0.1:${await reservePort()}` },
  ];
  cluster.conf.analytics_config = { sinks, max_log_bytes: CAP, purge_interval: 0.2 };
  const [first, second, third] = [await cluster.addNode(), await cluster.addRelayedNode(), await cluster.addNode()];
  await define(first, 'apis', cluster.api('shop'));
  const key = await addKey(first);

  const servedByThird = [];
  let served = 0;
  let largestLog = 0;
  async function sendUpTo(total) {
    while (served < total) {
      await until('the live sinks keep up', async () => backlogOf(await metricsOf(third)) < MAX_BACKLOG);
      const ids = await Promise.all([...cluster.nodes, ...cluster.nodes].map((node) => pipeline(node, key)));
      served += ids.flat().length;
      servedByThird.push(...ids[2], ...ids[5]);
      const bytes = await cluster.redis.call('memory', 'usage', 'conclave.{analytics}.log', 'samples', 0);
      largestLog = Math.max(largestLog, bytes);
    }
  }

  // The first master dies when a sink has a batch and has not yet said so.
  await sendUpTo(REQUESTS * 0.25);
  let crashed;
  onPost = () => {
    onPost = undefined;
    crashed = cluster.crash(first);
    return crashed;
  };
  await sendUpTo(REQUESTS * 0.3);
  await until('the first master is killed', () => !first.process.alive);
  await crashed;
  crashed = undefined;
  await Promise.all([first.start(), sendUpTo(REQUESTS * 0.6)]);

  // The second dies as its commit of the totals is on its way to Redis.
  second.relay.filter = (chunk, _link, direction) => {
    if (direction === 'up' && chunk.includes('.pending') && chunk.includes('cursor.totals'))
      crashed ??= cluster.crash(second);
    return true;
  };
  await sendUpTo(REQUESTS * 0.65);
  await until('the second master is killed', () => !second.process.alive);
  await crashed;
  second.relay.heal();
  await Promise.all([second.start(), sendUpTo(REQUESTS)]);

  // A graceful stop puts each node's last records in Redis, and the master then has all there will be.
  await Promise.all([first.stop(), second.stop()]);
  const byThird = new Set(servedByThird);
  const last = servedByThird.length;
  const records = mongo.client.db('conclave').collection('requests');
  await until('its own records are in', async () => (await records.countDocuments({ node: third.id })) >= last);
  await until('the log is purged', async () => backlogOf(await metricsOf(third)) === 0);

  const reachedRedis = Number(await cluster.redis.call('get', 'conclave.{analytics}.appended.records'));
  const written = recordsIn(jsonl);
  const ids = new Set(written.map(({ id }) => id));
  const csvIds = Object.values(linesByFile(csv)).flatMap((lines) => lines.slice(1).map((line) => line.split(',')[0]));
  expect(ids.size).toBe(reachedRedis);
  expect(byThird.size).toBeGreaterThan(REQUESTS / 4);
  for (const others of [csvIds, posted]) {
    expect(new Set(others).size).toBe(ids.size);
    expect(others.filter((id) => !ids.has(id))).toEqual([]);
  }
  expect(posted.length).toBeGreaterThan(ids.size);
  expect(await records.countDocuments()).toBe(ids.size);
  for (const { request_id } of written) byThird.delete(request_id);
  expect([...byThird]).toEqual([]);

  const keyed = new Set(written.filter(({ key_id }) => key_id).map(({ id }) => id)).size;
  for (const resolution of ['minute', 'hour', 'day']) {
    const { total, groups } = await third.must(`GET /tyk/analytics?resolution=${resolution}&group_by=key`);
    expect([total.requests, groups.key[0].requests]).toEqual([ids.size, keyed]);
  }

  const authors = new Set(Object.keys(linesByFile(jsonl)).map((name) => /Z-(.+)-\d+\.jsonl$/.exec(name)[1]));
  expect([...authors]).toEqual(cluster.nodes.map(({ port }, at) => `127.0.0.1_${port}-term${at + 1}`));

  const metrics = await metricsOf(third);
  expect(largestLog).toBeGreaterThan(CAP / 2);
  expect(largestLog).toBeLessThan(CAP);
  expect(metrics['conclave_analytics_backlog_records{sink="dead"}']).toBeLessThan(reachedRedis / 2);
  expect(metrics.conclave_analytics_uncounted_records_total).toBe(0);
  expect(cluster.nodes.some(({ log }) => log.some(({ msg, dropped }) => /log is full/.test(msg) && dropped > 0))).toBe(
    true,
  );
});
