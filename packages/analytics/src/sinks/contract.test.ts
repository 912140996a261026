import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ManualClock, systemClock } from '@conclave/core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startServer } from '../../../../test/support/http.js';
import { startMongo } from '../../../../test/support/mongo.js';
import { removeDir, scratchDir } from '../../../../test/support/processes.js';
import { Relay } from '../../../../test/support/relay.js';
import { batchOf } from '../analytics.fixture.ts';
import { recordsOf } from '../records/batch-reader.ts';
import { csvSink } from './csv.ts';
import { httpSink } from './http.ts';
import { jsonlSink } from './jsonl.ts';
import { mongoSink } from './mongo.ts';

const NAME = { id: 'id', name: 'name' };
const DELIVERY = { node: '[::1]:8080', term: 3, signal: new AbortController().signal };
const FILES = { ...NAME, maxFileBytes: 1e6, rotateMs: 3_600_000, clock: systemClock };

let mongo;
let databases = 0;
beforeAll(async () => {
  mongo = await startMongo();
});
afterAll(() => mongo?.stop());

function folder() {
  const parent = scratchDir();
  onTestFinished(() => removeDir(parent));
  const dir = join(parent, 'records');
  return { dir, texts: () => readdirSync(dir).map((name) => readFileSync(join(dir, name), 'utf8')) };
}

function parseCsv(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^,\r\n]*))(,|\r\n)/g)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (end !== ',') rows.push([]);
  }
  const [names, ...records] = rows.slice(0, -1);
  return records.map((cells) => Object.fromEntries(names.map((name, at) => [name, cells[at]])));
}

function inFiles(make, parse) {
  const { dir, texts } = folder();
  const read = () => texts().flatMap(parse);
  return { sink: make({ ...FILES, dir }), read, fail: () => writeFileSync(dir, ''), heal: () => rmSync(dir) };
}

async function relayTo(port) {
  const relay = await Relay.start(port);
  onTestFinished(() => relay.stop());
  return { port: relay.port, fail: () => relay.refuse(), heal: () => relay.heal() };
}

const rigs = {
  jsonl: () => inFiles(jsonlSink, (text) => text.trimEnd().split('\n').map(JSON.parse)),
  csv: () => inFiles(csvSink, parseCsv),
  async http() {
    const records = [];
    const server = await startServer(async (incoming, answer) => {
      const body = JSON.parse(Buffer.concat(await incoming.toArray()));
      if (incoming.headers.authorization === `Basic ${btoa('user:hunter2')}`) records.push(...body);
      answer.end();
    });
    onTestFinished(server.stop);
    const { port, ...faults } = await relayTo(server.port);
    const url = `http://user:hunter2@127.0.0.1:${port}/`;
    return { ...faults, sink: httpSink({ ...NAME, url, headers: {}, timeoutMs: 10_000 }), read: () => records };
  },
  async mongodb({ timeoutMs = 10_000 } = {}) {
    const database = `test${++databases}`;
    const { port, ...faults } = await relayTo(mongo.port);
    const url = `mongodb://127.0.0.1:${port}/${database}?appName=hunter2`;
    const found = mongo.client.db(database).collection('requests').find();
    const read = () =>
      found.map(({ _id, time, ...rest }) => ({ id: _id, time: time.toISOString(), ...rest })).toArray();
    return { ...faults, sink: mongoSink({ ...NAME, url, collection: 'requests', timeoutMs }), read };
  },
};

/** CSV has only text. */
const asText = (record) => Object.fromEntries(Object.entries(record).map(([name, value]) => [name, `${value ?? ''}`]));
const someRecords = (...requests) => recordsOf(batchOf(requests).text);

describe.each(Object.keys(rigs))('the %s sink', (type) => {
  async function start(options) {
    const rig = await rigs[type](options);
    onTestFinished(() => rig.sink.close?.());
    return rig;
  }

  test('keeps every field of every record, whatever its text', async () => {
    const { sink, read } = await start();
    const requests = [{ tenant: 'a,"b"\r\nç;日本', keyId: '007' }, { status: 401, error: 'key_missing' }, {}];
    const usage = { model: 'small', inputTokens: 4, cachedTokens: 1, outputTokens: 3, firstTokenMs: 2 };
    const metered = requests.map((each) => ({ ...each, cost: { requests: 1, tokens: 7, usd: 15, usage } }));
    const records = someRecords(...metered).map((record, at) => ({ ...record, client_request_id: `"${at}"` }));
    await sink.write(records.slice(0, 2), DELIVERY);
    await sink.write(records.slice(2), DELIVERY);
    expect((await read()).map(asText)).toEqual(records.map(asText));
  });

  test('takes records that come again beside new ones', async () => {
    const { sink, read } = await start();
    const records = someRecords({}, {}, {});
    await sink.write(records.slice(0, 2), DELIVERY);
    await sink.write(records, { ...DELIVERY, term: 4 });
    const ids = (await read()).map(({ id }) => id);
    expect(type === 'mongodb' ? ids : [...new Set(ids)]).toEqual(records.map(({ id }) => id));
  });

  test('rejects while it is down, with no secret, and then recovers', async () => {
    const { sink, read, fail, heal } = await start({ timeoutMs: 4000 });
    const records = someRecords({});
    fail();
    await expect(sink.write(records, DELIVERY)).rejects.toThrow(/^(?!.*hunter2).+/);
    heal();
    await sink.write(records, DELIVERY);
    expect(await read()).toHaveLength(1);
  });
});

test.each(['=1+1', '+1', '-1', '@SUM(A1)', '\t=1', ' =1'])(
  'the cell %j stays text in a spreadsheet',
  async (tenant) => {
    const { sink, read } = rigs.csv();
    await sink.write(someRecords({ tenant }), DELIVERY);
    expect(read()[0].tenant).toBe(`'${tenant}`);
  },
);

test('files rotate by size, time and term, and each has its header', async () => {
  const { dir, texts } = folder();
  const clock = new ManualClock();
  const sink = csvSink({ ...FILES, dir, clock, maxFileBytes: 500 });
  const write = (count, term = 3) => sink.write(someRecords(...Array(count).fill({})), { ...DELIVERY, term });
  for (const count of [1, 5, 1]) await write(count);
  clock.advance(3_600_000);
  await write(1);
  await write(1, 4);
  expect(readdirSync(dir)).toEqual([
    'requests-20300101T000000Z-_1_8080-term3-0001.csv',
    'requests-20300101T000000Z-_1_8080-term3-0002.csv',
    'requests-20300101T010000Z-_1_8080-term3-0003.csv',
    'requests-20300101T010000Z-_1_8080-term4-0004.csv',
  ]);
  expect(texts().map((text) => parseCsv(text).length)).toEqual([6, 1, 1, 1]);
  removeDir(dir);
  await write(2, 4);
  expect(texts().map((text) => parseCsv(text).length)).toEqual([2]);
});

test.each([
  ['refuses', (answer) => answer.writeHead(500).end(), 10_000, 'the server responded with 500'],
  ['hangs', () => {}, 50, 'no response in time'],
])('an HTTP sink that %s has not taken the records', async (_, respond, timeoutMs, cause) => {
  const server = await startServer((_incoming, answer) => respond(answer));
  onTestFinished(server.stop);
  const sink = httpSink({ ...NAME, url: server.url, headers: {}, timeoutMs });
  await expect(sink.write(someRecords({}), DELIVERY)).rejects.toThrow(cause);
});

test('a record that MongoDB rejects is not taken for a repeat', async () => {
  const { sink } = await rigs.mongodb();
  onTestFinished(() => sink.close());
  await mongo.client.db(`test${databases}`).createCollection('requests', { validator: { status: 200 } });
  await expect(sink.write(someRecords({}, { status: 500 }), DELIVERY)).rejects.toThrow('validation');
});
