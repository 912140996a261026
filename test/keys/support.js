import { generateKeyPairSync } from 'node:crypto';
import { Agent } from 'node:http';
import { SignJWT } from 'jose';
import { startServer } from '../support/http.js';
import { define } from '../traffic/support.js';

export { define };

const agent = new Agent({ keepAlive: true, timeout: 5000 });
let tenants = 0;

/** A new tenant, which may use the shared APIs. */
export async function addTenant(node, patch) {
  const id = `tenant-${++tenants}`;
  await node.must('POST /tyk/v1/tenants', { id, name: id, ...patch });
  return id;
}

export const addOwner = (node, tenant, owner) => node.must(`POST /tyk/v1/tenants/${tenant}/owners`, owner);

export const addKey = (node, tenant, patch) => node.must('POST /tyk/v1/keys', { tenant, name: 'key', ...patch });

export async function addPlan(node, plan) {
  await node.must('POST /tyk/v1/plans', plan);
  await node.must('GET /tyk/reload/group?block=true');
  return plan.id;
}

export const shared = (cluster, id, extension) => cluster.api(id, { 'x-conclave': { shared: true, ...extension } });

export const bearer = (token, headers) => ({ authorization: `Bearer ${token}`, ...headers });

/** A status, with the code where it is a rejection. */
export const outcomeOf = ({ status, json }) => (status < 300 ? status : `${status} ${json?.code}`);

export async function use(node, key, line = 'GET /shop/', headers = {}) {
  return outcomeOf(await node.send(line, { agent, headers: bearer(key, headers) }));
}

export const asToken = (node, token) => (line, body) => node.admin(line, body, { 'x-tyk-authorization': token });

export function tally(outcomes) {
  const counts = {};
  for (const outcome of outcomes) counts[outcome] = (counts[outcome] ?? 0) + 1;
  return counts;
}

/** Runs `count` of `work` at once, over the nodes in turn. */
export function atOnce(nodes, count, work) {
  return Promise.all(Array.from({ length: count }, (_, at) => work(nodes[at % nodes.length], at)));
}

/** Serves a key set, and signs JWTs. */
export async function startProvider() {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const keys = [{ ...publicKey.export({ format: 'jwk' }), kid: 'one' }];
  const server = await startServer((_, response) => response.end(JSON.stringify({ keys })));
  const settings = { issuer: server.url, audience: 'conclave', jwks_uri: `${server.url}/jwks` };
  const sign = (claims, key = privateKey, alg = 'ES256') =>
    new SignJWT({ iss: settings.issuer, aud: 'conclave', exp: Math.floor(Date.now() / 1000) + 600, ...claims })
      .setProtectedHeader({ alg, kid: 'one' })
      .sign(key);
  return { settings, sign, stop: server.stop };
}
