import http from 'node:http';
import { expect, test, vi } from 'vitest';
import { until } from '../../../../../test/support/wait.js';
import { BY_KEY } from '../../harness.fixture.ts';
import { caching } from './cache.fixture.ts';
import { Fetches } from './fetches.ts';

const LINE = 'GET /shop/a';
const FRESH = { 'cache-control': 'max-age=60' };
/** No wait ends by itself within a test. */
const PATIENT = { collapse: '1m' };

/** The first of `senders` reaches the upstream, which holds its response, and the others wait. */
async function crowd(senders, cache = PATIENT, api = {}) {
  const rig = await caching(cache, api);
  for (const { key } of senders) if (key) await rig.putKey(key);
  const held = rig.hold();
  const sent = [rig.send(LINE, senders[0])];
  await rig.asked(1);
  sent.push(...senders.slice(1).map((each) => rig.send(LINE, each)));
  await rig.waiting(senders.length - 1);
  const bodies = async () => (await Promise.all(sent)).map(({ body }) => body);
  return { rig, held, sent, bodies };
}

test('many misses make one upstream request, and then one read of its entry', async () => {
  const { rig, held, sent, bodies } = await crowd(Array.from({ length: 50 }, (_, at) => ({ from: `10.0.0.${at}` })));
  const lookup = vi.spyOn(rig.deps.responseCache, 'lookup');
  held[0].writeHead(200, FRESH).end('one');
  expect([new Set(await bodies()), rig.seen.length]).toEqual([new Set(['one']), 1]);
  expect(lookup).toHaveBeenCalledTimes(1);
  expect((await sent[1]).headers['cache-status']).toBe('conclave; fwd=miss; collapsed; ttl=60');
});

test.each([
  ['private', 200, { 'cache-control': 'private, max-age=60' }],
  ['with a cookie', 200, { ...FRESH, 'set-cookie': 'a' }],
  ['too large', 200, { ...FRESH, 'content-length': 5000 }],
  ['an event stream', 200, { ...FRESH, 'content-type': 'text/event-stream' }],
  ['to be revalidated', 200, { 'cache-control': 'no-cache' }],
  ['an error', 500, {}],
])('at the head of a response that is %s, the others go upstream side by side', async (_name, status, headers) => {
  const { rig, held, bodies } = await crowd([{}, {}, {}]);
  held[0].writeHead(status, headers).flushHeaders();
  await rig.asked(3);
  for (const response of held) response.end(response === held[0] ? 'mine'.padEnd(5000) : 'other');
  expect((await bodies()).map((body) => body.trim())).toEqual(['mine', 'other', 'other']);
});

test('callers with keys do not wait a second time after a response that nobody can use', async () => {
  const senders = ['ada', 'bob', 'bob'].map((key) => ({ key }));
  const { rig, held, bodies } = await crowd(senders, PATIENT, { auth: BY_KEY });
  held[0].writeHead(200, { 'cache-control': 'no-store' }).end('1');
  await rig.asked(3);
  for (const response of held.slice(1)) response.end('2');
  expect(await bodies()).toEqual(['1', '2', '2']);
});

/** Three requests wait for another process, which holds the lock until the test ends its fetch. */
async function behindAnotherProcess() {
  const rig = await caching(PATIENT);
  const cache = rig.deps.responseCache;
  const held = rig.hold();
  const lock = cache.lock.bind(cache);
  let end;
  vi.spyOn(cache, 'lock').mockImplementationOnce(async (name, ttlMs) => {
    end = await lock(name, ttlMs);
    return lock(name, ttlMs);
  });
  const looks = vi.spyOn(cache, 'endingOf');
  const sent = [rig.ask(LINE), rig.ask(LINE), rig.ask(LINE)];
  await rig.waiting(2);
  await until('the lock is watched', () => looks.mock.calls.length > 0);
  return { rig, held, sent, end };
}

test.each(['unshared', 'failed', 'stored'])(
  "when another process's fetch ends as %s with nothing to use, those who waited go upstream side by side",
  async (ending) => {
    const { rig, held, sent, end } = await behindAnotherProcess();
    end(ending);
    await rig.asked(3);
    for (const response of held) response.end('7');
    expect(await Promise.all(sent)).toEqual([7, 7, 7]);
  },
);

test("when another process's client leaves, one of those who waited takes its place", async () => {
  const { rig, held, sent, end } = await behindAnotherProcess();
  end('retry');
  await rig.asked(1);
  await rig.waiting(2);
  held[0].writeHead(200, FRESH).end('7');
  expect([await Promise.all(sent), rig.seen.length]).toEqual([[7, 7, 7], 1]);
});

test('once a URL is known not to be cached, nobody waits', async () => {
  const rig = await caching(PATIENT);
  await rig.ask(LINE);
  const held = rig.hold();
  const sent = [rig.ask(LINE), rig.ask(LINE), rig.ask(LINE)];
  await rig.asked(4);
  for (const response of held) response.end('7');
  expect(await Promise.all(sent)).toEqual([7, 7, 7]);
});

test('each variant is fetched once', async () => {
  const speaking = (language) => ({ headers: { 'accept-language': language } });
  const languages = ['de', 'de', 'fr', 'fr', 'pt', 'pt'];
  const { rig, held, bodies } = await crowd(languages.map(speaking));
  const respond = ({ headers }, response) =>
    response.writeHead(200, { ...FRESH, vary: 'accept-language' }).end(headers['accept-language']);
  rig.respond = respond;
  respond(rig.seen[0], held[0]);
  expect([await bodies(), rig.seen.length]).toEqual([languages, 3]);
});

test.each([
  ['public, max-age=60', ['ada', 'ada', 'ada', 'ada'], 1],
  ['max-age=60', ['ada', 'ada', 'bob', 'bob'], 2],
])('callers with keys who wait for a response with %s get %j', async (control, expected, requests) => {
  const senders = ['ada', 'ada', 'bob', 'bob'].map((key) => ({ key }));
  const { rig, held, bodies } = await crowd(senders, PATIENT, { auth: BY_KEY });
  rig.respond = ({ headers }, response) =>
    response.writeHead(200, { 'cache-control': control }).end(headers.authorization);
  rig.respond(rig.seen[0], held[0]);
  expect([await bodies(), rig.seen.length]).toEqual([expected, requests]);
});

test('when the first client leaves, one of the others takes its place', async () => {
  const rig = await caching(PATIENT);
  const held = rig.hold();
  const first = http.get(`${await rig.open()}/shop/a`, { headers: { host: 'localhost' } }).on('error', () => {});
  await rig.asked(1);
  const sent = [rig.ask(LINE), rig.ask(LINE), rig.ask(LINE)];
  await rig.waiting(3);
  first.destroy();
  await rig.asked(2);
  held[1].writeHead(200, FRESH).end('2');
  expect([await Promise.all(sent), rig.seen.length]).toEqual([[2, 2, 2], 2]);
});

test('a response that breaks off reaches no other client', async () => {
  const { rig, held, sent } = await crowd([{}, {}]);
  rig.respond = undefined;
  held[0].writeHead(200, FRESH).write('half', () => held[0].destroy());
  expect((await sent[1]).body).toBe('2');
});

test('a response that never ends holds the others only for the set time', async () => {
  const rig = await caching({ collapse: '30ms' });
  const held = rig.hold();
  const first = rig.send(LINE);
  await rig.asked(1);
  held[0].writeHead(200, FRESH).write('on and on');
  rig.respond = undefined;
  expect(await rig.ask(LINE)).toBe(2);
  held[0].end();
  await first;
});

test('a response from before a write is not given to those who waited', async () => {
  const { rig, held, sent } = await crowd([{}, {}]);
  rig.respond = undefined;
  await rig.ask('PUT /shop/a');
  held[0].writeHead(200, FRESH).end('old');
  expect((await sent[1]).body).toBe('3');
});

test('waiters and refreshes are bounded', async () => {
  const fetches = new Fetches();
  const ends = Array.from({ length: 65 }, (_, at) => fetches.beginRefresh(`${at}`, 60_000));
  const waits = Array.from({ length: 8193 }, () => fetches.wait('0', 60_000));
  expect([ends.indexOf(undefined), await waits.at(-1), fetches.waiters]).toEqual([64, 'failed', 8192]);
  for (const end of ends) end?.('stored');
  expect([await waits[0], fetches.waiters, fetches.running]).toEqual(['stored', 0, 0]);
  const again = fetches.beginRefresh('0', 60_000);
  expect(again).toBeDefined();
  again('stored');
});
