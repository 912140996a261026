// Real servers and clients on loopback, for the tests of this package. Whatever a test starts ends with it.

import { execFile } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { promisify } from 'node:util';
import { standardErrors } from '@conclave/core';
import { onTestFinished } from 'vitest';
import { reservePort } from '../../../test/support/ports.js';
import { until } from '../../../test/support/wait.js';
import { listen, Upstreams } from './index.ts';

export { reservePort, until };

export async function serve(server, { scheme = 'http', host = '127.0.0.1', port = 0 } = {}) {
  const sockets = new Set();
  server.on('connection', (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)).on('error', () => {}));
  });
  await once(server.listen(port, host), 'listening');
  const stop = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(stop);
  return { server, sockets, stop, port: server.address().port, url: `${scheme}://${host}:${server.address().port}` };
}

/** Responds with a description of the request. */
export async function echo(request, response) {
  const chunks = await request.toArray().catch(() => undefined);
  if (!chunks) return;
  const { method, url, headers, rawHeaders, trailers, httpVersion } = request;
  const body = Buffer.concat(chunks).toString();
  response.end(JSON.stringify({ method, url, headers, rawHeaders, trailers, httpVersion, body }));
}

export const upstream = (handler = echo, where = {}) =>
  serve(Object.assign(http.createServer({ maxHeaderSize: 1 << 20 }, handler), { maxHeadersCount: 0 }), where);

/** Calls `respond(socket, nth)` for each request head on a connection. */
export const rawUpstream = (respond) =>
  serve(
    net.createServer((socket) => {
      let nth = 0;
      socket.on('data', (chunk) => chunk.includes(' HTTP/1.1\r\n') && respond(socket, ++nth, chunk));
    }),
  );

/** The suite runs once with the fast server and client, and once without: see vitest.config.js. */
export const FAST_HTTP = process.env.TEST_FAST_HTTP !== 'off';

/** Counts under names such as `retried`, `a 503`, `a none` and `a ejected`. */
function metersOn(counts) {
  const count = (name) => {
    counts[name] = (counts[name] ?? 0) + 1;
  };
  const target = (label) => ({
    tried: (status = 'none') => count(`${label} ${status}`),
    ejected: () => count(`${label} ejected`),
  });
  return { of: () => ({ count, target, keepOnly() {} }), forget() {} };
}

/** A listener that forwards everything to `to`, a server or a whole spec, after an optional `stage`. */
export async function gateway(to, { stage, options, pool, ...listening } = {}) {
  const logs = [];
  const events = [];
  const outcomes = [];
  const counts = {};
  const log = (fields, message) => logs.push({ ...fields, message });
  const logger = { debug: () => {}, info: log, warn: log, error: log };
  const upstreams = new Upstreams({
    logger,
    onEvent: (event) => events.push(event),
    meters: metersOn(counts),
    ...pool,
    limits: { fastClient: FAST_HTTP, ...pool?.limits },
  });
  const rig = { logs, events, outcomes, counts, upstreams };
  rig.define = (spec) => {
    rig.upstream = upstreams.define('api', spec.targets ? spec : { targets: [{ url: spec.url }] });
  };
  rig.define(to);
  const handle = async (exchange) => {
    exchange.onEnd((outcome) => outcomes.push(outcome));
    if (stage) await stage(exchange);
    const target = exchange.query ? `${exchange.path}?${exchange.query}` : exchange.path;
    rig.upstream.forward(exchange, target, typeof options === 'function' ? options(exchange, rig.upstream) : options);
  };
  rig.listener = await listen({
    host: '127.0.0.1',
    port: 0,
    errorFormat: standardErrors,
    logger,
    handle,
    fastServer: FAST_HTTP,
    ...listening,
  });
  rig.port = rig.listener.port;
  rig.url = `${listening.tls ? 'https' : 'http'}://127.0.0.1:${rig.port}`;
  rig.open = (path = '/', rest = {}) =>
    http.request({ host: '127.0.0.1', port: rig.port, path, agent: false, ...rest });
  rig.call = (path, { body, ...rest } = {}) => answerTo(rig.open(path, rest).end(body));
  rig.outcome = (nth = 0) => until('the request has ended', () => outcomes[nth]);
  onTestFinished(async () => {
    await rig.listener.drain(0);
    upstreams.close();
  });
  return rig;
}

export async function answerTo(request) {
  const [response] = await once(request, 'response');
  request.on('error', () => {});
  const bytes = Buffer.concat(await response.toArray());
  const { statusCode: status, statusMessage: reason, headers, rawHeaders, trailers } = response;
  const text = bytes.toString();
  return { status, reason, headers, rawHeaders, trailers, bytes, text, json: text[0] === '{' && JSON.parse(text) };
}

/** A bare connection that gathers what it is sent. */
export function connect(port, text) {
  const socket = net.connect(port, '127.0.0.1');
  const client = { socket, text: '', error: undefined };
  socket
    .on('data', (chunk) => (client.text += chunk.toString('latin1')))
    .on('error', (error) => (client.error = error));
  client.closed = new Promise((resolve) => socket.on('close', () => resolve(client.text)));
  client.sees = (part) => until(`the client is sent ${part}`, () => client.text.includes(part));
  if (text) socket.write(text, 'latin1');
  onTestFinished(() => socket.destroy());
  return client;
}

export async function curl(...words) {
  const { stdout } = await promisify(execFile)('curl', ['-sS', '--noproxy', '*', ...words], { maxBuffer: 1 << 26 });
  return stdout;
}
