import { expect, onTestFinished, test } from 'vitest';
import { address, NameServer, service } from '../../../test/support/dns.js';
import { gateway, until, upstream } from './rig.fixture.ts';

const named = (name) => upstream((_, response) => response.end(name));

function specOf(discovery, target) {
  return {
    targets: [{ url: 'http://shop.test', isDiscovered: true, ...target }],
    discovery: { type: 'srv', name: 'shop.test', minTtlMs: 20, maxTtlMs: 60_000, ...discovery },
  };
}

async function discovering(records, { fault, limits, discovery, target } = {}) {
  const dns = await NameServer.start();
  onTestFinished(() => dns.stop());
  Object.assign(
    dns,
    { zone: { 'shop.test': records, 'pod.test': [address('127.0.0.1', 3600)] }, addsAddresses: true },
    fault && { fault },
  );
  const rig = await gateway(specOf(discovery, target), { pool: { nameServers: [dns.address], limits } });
  const afterLookups = (count) => {
    const wanted = dns.queries.length + count;
    return until('it is looked up again', () => dns.queries.length >= wanted);
  };
  return Object.assign(rig, { dns, afterLookups, report: () => rig.upstreams.report()[0] });
}

test('each priority is used only when all before it have failed', async () => {
  const servers = await Promise.all(['first', 'second', 'third'].map(named));
  const { call } = await discovering(
    servers.map(({ port }, at) => service('pod.test', port, { priority: at * 10 })).reverse(),
  );
  for (const [at, name] of ['first', 'second', 'third'].entries()) {
    for (const _ of [1, 2, 3]) expect((await call()).text).toBe(name);
    servers[at].stop();
  }
});

test('a target keeps its health when others come and go, and when it becomes the first choice', async () => {
  const [good, bad] = [await named('good'), await upstream((_, response) => response.writeHead(500).end())];
  const checks = [{ url: '/', downAfter: 1, intervalMs: 3_600_000 }];
  const records = [service('pod.test', good.port), service('pod.test', bad.port, { priority: 1 })];
  const { dns, report, events } = await discovering(records, { target: { checks } });
  await until('it is down', () => events.length > 0);
  dns.zone['shop.test'] = records.slice(1);
  await until('the first has gone', () => report().targets.length === 1);
  expect(report().targets).toEqual([expect.not.objectContaining({ backup: true })]);
  expect([report().targets[0].state, events]).toEqual(['down', [{ type: 'HostDown', api: 'api', target: bad.url }]]);
});

test('the TTL is followed within its bounds, a reload asks nothing, and a removed upstream is looked up no more', async () => {
  const records = [service('pod.test', (await named('a')).port, { ttl: 3600 })];
  const lasting = await discovering(records);
  const floored = await discovering([{ ...records[0], ttl: 0 }], { discovery: { minTtlMs: 60_000 } });
  const capped = await discovering(records, { discovery: { maxTtlMs: 20 } });
  const removed = await discovering(records, { discovery: { maxTtlMs: 20 } });
  await Promise.all([lasting.call(), floored.call(), removed.call()]);
  lasting.define(specOf());
  removed.upstreams.forget('api');
  const atRemoval = removed.dns.queries.length;
  await capped.afterLookups(10);
  expect([lasting.dns.queries.length, floored.dns.queries.length, (await lasting.call()).text]).toEqual([1, 1, 'a']);
  // One may have been on its way.
  expect(removed.dns.queries.length).toBeLessThanOrEqual(atRemoval + 1);
});

test('requests wait for the first lookup only, up to a bound, and across a reload', async () => {
  let isSilent = true;
  const fault = () => isSilent && 'silence';
  const records = [service('pod.test', (await named('a')).port)];
  const rig = await discovering(records, { fault, limits: { maxQueued: 1, connectTimeoutMs: 60_000 } });
  const calls = [rig.call(), rig.call()];
  expect((await Promise.race(calls)).json.code).toBe('upstream_busy');
  rig.define(specOf());
  isSilent = false;
  expect((await Promise.all(calls)).map(({ status }) => status).sort()).toEqual([200, 503]);
});

test('a first lookup that takes too long, or finds nothing, fails the request with its cause', async () => {
  const slow = await discovering([], { fault: () => 'silence', limits: { connectTimeoutMs: 50 } });
  expect((await slow.call()).json.code).toBe('upstream_connect_timeout');
  const empty = await discovering([]);
  expect(await empty.call()).toMatchObject({ status: 502, json: { code: 'upstream_unresolved' } });
  expect(empty.logs.at(-1)).toMatchObject({
    code: 'upstream_unresolved',
    cause: expect.stringContaining('has no SRV record'),
  });
});
