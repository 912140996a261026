import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { session, using } from '../support/cluster.js';
import { startLoad } from '../support/http.js';
import { until } from '../support/wait.js';

const WRITE_PAUSE_MS = 100;
const REQUEST_PAUSE_MS = 20;
/** Small enough to run out while a fault is under way. */
export const QUOTA = 150;

/** Writes and proxied requests on every node, each recorded with what had been done to that node meanwhile. */
export class Workload {
  writes = [];
  requests = [];
  #agent = new Agent({ keepAlive: true });
  #count = 0;
  #writing = 0;
  #isPaused = false;

  constructor(deployment) {
    this.deployment = deployment;
  }

  async start() {
    const { cluster, nodes } = this.deployment;
    for (const api of [cluster.keyless('open'), cluster.api('locked')]) await nodes[0].must('POST /tyk/apis', api);
    await nodes[0].must('GET /tyk/reload?block=true');
    await this.renewKeys();
    this.loads = [
      startLoad((loop) => this.#live(nodes[loop]), nodes.length),
      startLoad((loop) => this.#call(nodes[loop]), nodes.length),
    ];
  }

  /** One key without limits, one with a quota to be used up, and a native one, which needs its pepper. */
  async renewKeys() {
    const make = async (limits) =>
      (await this.deployment.nodes[0].must('POST /tyk/keys', session(['locked'], limits))).key;
    const [node] = this.deployment.nodes;
    await node.admin('POST /tyk/v1/tenants', { id: 'acme' });
    const { key: native } = await node.must('POST /tyk/v1/keys', { tenant: 'acme', name: 'native' });
    this.keys = { native, keyed: await make(), metered: await make({ quota_max: QUOTA, quota_renewal_rate: 3600 }) };
  }

  async stop() {
    await Promise.all(this.loads?.map((load) => load.stop()) ?? []);
    this.#agent.destroy();
  }

  async pauseWrites() {
    this.#isPaused = true;
    await until('no write is under way', () => this.#writing === 0);
  }

  resumeWrites() {
    this.#isPaused = false;
  }

  writeOnce(node) {
    return this.#write(node, `api-${this.#count++}`, 'added');
  }

  /** An API is added and edited, and every other one deleted. After a write in doubt it is left alone. */
  async #live(node) {
    const number = this.#count++;
    for (const state of ['added', 'edited', 'deleted'].slice(0, 2 + (number % 2))) {
      await sleep(WRITE_PAUSE_MS);
      if (this.#isPaused || (await this.#write(node, `api-${number}`, state)) !== 200) break;
    }
    return {};
  }

  async #write(node, id, state) {
    const { cluster } = this.deployment;
    const document = cluster.keyless(id, { name: state, proxy: { target_url: `${cluster.upstream.url}/${state}` } });
    const line = { added: 'POST /tyk/apis', edited: `PUT /tyk/apis/${id}`, deleted: `DELETE /tyk/apis/${id}` }[state];
    this.#writing++;
    const { json, ...operation } = await this.deployment.observe(node, () =>
      node.admin(line, state === 'deleted' ? undefined : document),
    );
    this.#writing--;
    this.writes.push({ ...operation, id, state, revision: json?.revision, error: json?.error });
    return operation.status;
  }

  async #call(node) {
    for (const kind of ['keyless', 'keyed', 'metered', 'native']) {
      const key = this.keys[kind];
      const send = () => node.send(key ? 'GET /locked/' : 'GET /open/', { ...(key && using(key)), agent: this.#agent });
      const { json: _, ...operation } = await this.deployment.observe(node, send);
      this.requests.push({ ...operation, kind, key, tenant: 'acme' });
      await sleep(REQUEST_PAUSE_MS);
    }
    return {};
  }
}
