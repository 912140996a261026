import { expect, onTestFinished, test } from 'vitest';
import { Relay } from '../support/relay.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { clientOf, deadUrl, errorOf, frontOf, urlOf } from './support.js';

let master;
const cluster = sharedCluster({ nodes: 1 }, ({ nodes }) => {
  [master] = nodes;
});

let plans = 0;
/** Gives the revision, which the event of the change has too. */
async function change() {
  return (await master.must('PUT /tyk/v1/plans/free/document', { kind: 'plan', name: `Free ${++plans}` })).revision;
}

function follow(client, options) {
  const ending = new AbortController();
  onTestFinished(() => ending.abort());
  const seen = { revisions: [], urls: [], errors: [], abort: () => ending.abort() };
  const events = client.events({
    types: ['DefinitionsChanged'],
    signal: ending.signal,
    onConnect: (url) => seen.urls.push(url),
    onError: (error) => seen.errors.push(error.message),
    ...options,
  });
  seen.ended = (async () => {
    for await (const { data } of events) seen.revisions.push(data.revision);
  })();
  seen.connected = () => until('the stream opens', () => seen.urls.length > 0);
  seen.reaches = (revision) => until(`revision ${revision} comes`, () => seen.revisions.includes(revision));
  return seen;
}

const isStream = ({ line }) => line.startsWith('GET /tyk/events');

test.each(['kill', 'stop'])("after its node's %s the stream goes on elsewhere, and loses nothing", async (ending) => {
  const node = await cluster().addNode();
  onTestFinished(() => cluster().crash(node));
  await change();
  const seen = follow(clientOf([node, master]));
  await seen.connected();
  const made = [await change()];
  await seen.reaches(made[0]);
  if (ending === 'kill') await cluster().crash(node);
  else await node.stop();
  made.push(await change(), await change());
  await seen.reaches(made[2]);
  expect([seen.revisions, seen.urls]).toEqual([made, [node, master].map(urlOf)]);
});

test('a connection that falls silent before its first event is given up, and what it missed still comes', async () => {
  const relay = cluster().own(await Relay.start(master.port));
  const seen = follow(clientOf([relay, master], { probeMs: 1000 }), {
    silenceMs: 500,
    onConnect: () => relay.silence(),
  });
  await until('the silence is noticed', () => seen.errors.length > 0);
  const revision = await change();
  await seen.reaches(revision);
  expect([seen.revisions, seen.errors[0]]).toEqual([[revision], 'nothing came in 0.5 s']);
});

test('events that a node sends again are dropped', async () => {
  await change();
  const [{ id: before }] = (await master.must('GET /tyk/v1/events?limit=1')).items;
  let open;
  // Every stream starts at the same place, as it does where the store has lost the last event that was seen.
  const front = await frontOf(master, (request) => {
    if (!isStream(request)) return undefined;
    open = request.headers['last-event-id'];
    request.headers['last-event-id'] = before;
  });
  const seen = follow(clientOf([front]));
  await seen.connected();
  const made = [await change(), await change()];
  await seen.reaches(made[1]);
  const [{ id: last }] = (await master.must('GET /tyk/v1/events?limit=1')).items;
  front.server.closeAllConnections();
  made.push(await change());
  await seen.reaches(made[2]);
  expect([seen.revisions, open]).toEqual([made, last]);
});

test('`break` and an abort each end the loop and close the connection', async () => {
  const front = await frontOf(master);
  let streams = 0;
  front.server.on('request', ({ url }, response) => {
    if (url !== '/tyk/events') return;
    streams++;
    response.on('close', () => streams--);
  });
  const types = [];
  for await (const { type } of clientOf([front]).events({ after: 'oldest' })) {
    types.push([type, streams]);
    break;
  }
  expect(types).toEqual([['NodeJoined', 1]]);
  await until('the connection closes', () => streams === 0);

  const seen = follow(clientOf([front]));
  await seen.connected();
  seen.abort();
  await expect(seen.ended).resolves.toBeUndefined();
  await until('the connection closes', () => streams === 0);
});

test('it waits through an outage, and throws only if it cannot begin or is rejected', async () => {
  expect(
    await errorOf(
      clientOf([await deadUrl()], { rounds: 1 })
        .events()
        .next(),
    ),
  ).toMatchObject({ code: 'unreachable' });
  expect(await errorOf(clientOf([master]).events({ after: 'yesterday' }).next())).toMatchObject({
    code: 'invalid_request',
  });

  const { id, token } = await master.must('POST /tyk/v1/tokens', { name: 'Watcher', role: 'viewer' });
  const relay = cluster().own(await Relay.start(master.port));
  const seen = follow(clientOf([relay], { token, rounds: 1 }));
  const failure = errorOf(seen.ended);
  await seen.connected();
  relay.refuse();
  await until('it has tried again', () => seen.errors.length > 1);
  const revision = await change();
  relay.heal();
  await seen.reaches(revision);

  await master.must(`POST /tyk/v1/tokens/${id}/revoke`);
  relay.refuse();
  relay.heal();
  expect(await failure).toMatchObject({ code: 'admin_unauthorized' });
});
