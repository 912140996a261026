import { expect, onTestFinished, test } from 'vitest';
import { startServer } from '../../../../test/support/http.js';
import { httpSink } from './http.ts';

const records = Array.from({ length: 1000 }, (_, id) => ({ id, path: '/' }));
const withPathAt = (place, path) => records.with(place, { id: place, path });

async function start(statusFor) {
  const rig = { accepted: [], posts: 0, dropped: 0 };
  const server = await startServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    rig.posts++;
    response.statusCode = statusFor(body);
    if (response.statusCode === 200) rig.accepted.push(...JSON.parse(body).map(({ id }) => id));
    response.end();
  });
  onTestFinished(server.stop);
  const sink = httpSink({ id: 'id', name: 'name', url: server.url, headers: {}, timeoutMs: 10_000 });
  const delivery = { signal: new AbortController().signal, dropped: (count) => (rig.dropped += count) };
  return Object.assign(rig, { write: (some) => sink.write(some, delivery) });
}

const idsWithout = (left) => records.map(({ id }) => id).filter((id) => id !== left);

test('halves a batch that is too large, and drops only a record that is so alone', async () => {
  const rig = await start((body) => (body.length > 4000 ? 413 : 200));
  await rig.write(withPathAt(3, 'x'.repeat(5000)));
  expect(rig).toMatchObject({ accepted: idsWithout(3), dropped: 1 });
  expect(rig.posts).toBeLessThan(30);
});

test.each([400, 422])('drops the record that draws a %i, once that has lasted', async (status) => {
  const rig = await start((body) => (body.includes('bad') ? status : 200));
  const batch = withPathAt(700, 'bad');
  for (const _ of [1, 2, 3]) await expect(rig.write(batch)).rejects.toThrow(`${status}`);
  await rig.write(batch);
  expect(rig).toMatchObject({ accepted: idsWithout(700), dropped: 1 });
  await rig.write(batch);
  await rig.write(records);
  await expect(rig.write(batch)).rejects.toThrow(`${status}`);
});

test('does not post each record alone to a sink that rejects all', async () => {
  const rig = await start(() => 413);
  await rig.write(records);
  expect(rig.dropped).toBe(1000);
  expect(rig.posts).toBeLessThan(300);
});

test.each([401, 403, 404, 408, 429, 503])('drops nothing at a %i, however long it lasts', async (status) => {
  const rig = await start(() => status);
  for (let count = 0; count < 6; count++) await expect(rig.write(records)).rejects.toThrow(`${status}`);
  expect(rig).toMatchObject({ dropped: 0, posts: 6 });
});
