// Tests here use the built `conclave/client`, as a user does.
import http from 'node:http';
import { Client } from 'conclave/client';
import { onTestFinished } from 'vitest';
import { startServer } from '../support/http.js';
import { SECRET } from '../support/node.js';
import { reservePort } from '../support/ports.js';

/** So long that only a test which asks for a timeout gets one. */
export const PATIENT = { timeoutMs: 60_000, deadlineMs: 100_000, probeMs: 60_000 };

export const urlOf = (target) => (typeof target === 'string' ? target : `http://127.0.0.1:${target.port}`);

/** Takes nodes, servers and URLs. */
export const clientOf = (targets, options) =>
  new Client({ urls: targets.map(urlOf), token: SECRET, ...PATIENT, ...options });

export const deadUrl = async () => `http://127.0.0.1:${await reservePort()}`;

export const errorOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('The call succeeded')),
    (error) => error,
  );

export async function ownServer(handler) {
  const server = await startServer(handler);
  onTestFinished(server.stop);
  return server;
}

/**
 * Stands before a node, and keeps the `requests` that it sees. `plan` says what becomes of each:
 * `lose` has the node act and drops its response, `hold` keeps it from the node until `release()`, and a function responds.
 */
export async function frontOf(node, plan = () => {}) {
  const [requests, held] = [[], []];
  const server = await ownServer(async (incoming, response) => {
    const { method, url, headers } = incoming;
    const body = Buffer.concat(await incoming.toArray());
    const request = { line: `${method} ${url}`, headers };
    requests.push(request);
    const send = (options) =>
      new Promise((resolve, reject) =>
        http
          .request(
            { host: '127.0.0.1', port: node.port, method, path: url, headers, agent: false, ...options },
            resolve,
          )
          .on('error', reject)
          .end(body),
      );
    const action = plan(request);
    if (typeof action === 'function') return action(response, send);
    if (action === 'hold') held.push(send);
    const fromNode = action === 'hold' ? undefined : await send();
    if (!fromNode) return response.destroy();
    if (action === 'lose') return fromNode.resume().on('end', () => response.destroy());
    response.on('close', () => fromNode.destroy());
    fromNode.on('error', () => response.destroy()).pipe(response.writeHead(fromNode.statusCode, fromNode.headers));
  });
  const writes = () => requests.filter(({ line }) => !line.startsWith('GET '));
  const release = () => Promise.all(held.splice(0).map(async (send) => (await send()).resume().statusCode));
  return { ...server, requests, writes, release };
}

/** A plan that applies `action` to each request but the probes and other reads. */
export const onWrites =
  (action) =>
  ({ line }) =>
    line.startsWith('GET ') ? undefined : action;
