// Clients and upstreams of every kind give up at every point, in a seeded mix. An uncaught error fails the run.
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gateway, serve, until } from './rig.fixture.ts';

const ignore = () => {};
const size = fc.constantFrom(0, 1, 3000, 70_000, 400_000);
const plans = fc.record({
  client: fc.constantFrom('http1', 'http1-chunked', 'http1-expect', 'http1-upgrade', 'http2'),
  method: fc.constantFrom('POST', 'PUT'),
  upload: size,
  leaves: fc.constantFrom('never', 'never', 'never', 'at once', 'mid-upload', 'at the head'),
  stage: fc.constantFrom('none', 'none', 'waits', 'reads', 'limits', 'refuses'),
  answers: fc.constantFrom('after the upload', 'after the upload', 'early', 'never'),
  download: size,
  sized: fc.boolean(),
  dies: fc.constantFrom(false, false, true),
});

function play(request, response) {
  const { answers, download, sized, dies } = JSON.parse(request.headers['x-plan']);
  request.on('error', ignore).resume();
  response.on('error', ignore);
  function answer() {
    response.writeHead(200, { 'x-length': download + 1, ...(sized && { 'content-length': download + 1 }) });
    response.write(Buffer.alloc(download));
    setImmediate(() => (dies ? response.destroy() : response.end('!')));
  }
  if (answers === 'never') response.destroy();
  else if (answers === 'early') answer();
  else request.on('end', () => request.aborted || answer());
}

async function stage(exchange) {
  const plan = JSON.parse(exchange.header('x-plan'));
  if (plan.stage === 'waits') await nextTurn();
  if (plan.stage === 'reads') await exchange.readBody(100_000);
  if (plan.stage === 'limits') exchange.limitBody(100_000);
  if (plan.stage === 'refuses') exchange.reject('no_route');
}

const EXTRA_HEADERS = {
  'http1-chunked': { 'transfer-encoding': 'chunked' },
  'http1-expect': { expect: '100-continue' },
  'http1-upgrade': { connection: 'upgrade', upgrade: 'websocket' },
};

/** Resolves, once the request is over, to the answer's promised and real lengths if it looked complete. */
function send(rig, agent, session, plan) {
  const { client, method, upload, leaves } = plan;
  const cancel = new AbortController();
  const framing = client === 'http1-chunked' || client === 'http2' ? {} : { 'content-length': upload };
  const headers = { 'x-plan': JSON.stringify(plan), ...framing, ...EXTRA_HEADERS[client] };
  const request =
    client === 'http2'
      ? session.request({ ':method': method, ...headers }, { signal: cancel.signal })
      : rig.open('/', { method, headers, agent, signal: cancel.signal });
  request.on('error', ignore).write(Buffer.alloc(upload >> 1), () => leaves === 'mid-upload' && cancel.abort());
  if (leaves === 'at once') setImmediate(() => cancel.abort());
  setImmediate(() => request.destroyed || request.end(Buffer.alloc(upload - (upload >> 1))));
  return new Promise((resolve) => {
    let responded = false;
    request.on('close', () => responded || resolve(undefined));
    request.on('response', (head) => {
      const [body, fields] = client === 'http2' ? [request, head] : [head, head.headers];
      let got = 0;
      responded = true;
      if (leaves === 'at the head') cancel.abort();
      body.on('error', ignore).on('data', (chunk) => (got += chunk.length));
      body.on('close', () => {
        const whole = client === 'http2' ? body.rstCode === 0 : body.complete;
        resolve(whole && leaves === 'never' && fields['x-length'] ? [Number(fields['x-length']), got] : undefined);
      });
    });
  });
}

test.each([
  ['http', () => http.createServer(play)],
  ['h2c', () => http2.createServer(play)],
])('with an %s upstream, no cut response looks whole, and nothing is left behind', async (scheme, create) => {
  const server = await serve(create(), { scheme });
  const pool = { limits: { poolIdleTimeoutMs: 100, maxActive: 8 } };
  const staged = new Set();
  const rig = await gateway(server, {
    pool,
    stage: (exchange) => {
      staged.add(exchange);
      exchange.onEnd(() => staged.delete(exchange));
      return stage(exchange);
    },
  });
  const agent = new http.Agent({ keepAlive: true });
  const session = http2.connect(rig.url, { maxSessionMemory: 100 });
  await once(session, 'connect');
  const waiting = fc.sample(plans, { seed: Number(process.env.SEED ?? 9113), numRuns: 1000 });
  const whole = [];
  async function work() {
    while (waiting.length > 0) {
      const plan = waiting.pop();
      const lengths = await send(rig, agent, session, plan);
      if (lengths) whole.push({ plan, lengths });
    }
  }
  await Promise.all(Array.from({ length: 16 }, work));
  expect(whole.length).toBeGreaterThan(50);
  expect(whole.filter(({ lengths: [promised, got] }) => promised !== got)).toEqual([]);
  await until('every request has ended', () => staged.size === 0);
  agent.destroy();
  session.destroy();
  await until('no connection is left', () => rig.listener.openConnections + rig.upstreams.openConnections === 0);
  expect(rig.outcomes.filter(({ error }) => error === 'internal_error' || error === 'upstream_timeout')).toEqual([]);
});
