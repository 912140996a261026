// What every speed benchmark needs: Redis, an nginx upstream, and nodes on a core of their own.
import { execFileSync } from 'node:child_process';
import { Agent } from 'node:http';
import path from 'node:path';
import { session, TestCluster } from '../support/cluster.js';
import { CONCLAVE } from '../support/node.js';
import { LOAD_CORE, PROXY_CORE, requirePrograms } from './measure.js';
import { startUpstream } from './nginx.js';
import { writeRequests } from './wrk.js';

const AT_ONCE = 16;

export const LIMITS = { rate_limit: { max: 1e6, period_seconds: 1 }, quota: { max: 1e9, period_seconds: 3600 } };

export class Testbed {
  #agent = new Agent({ keepAlive: true, timeout: 5000 });
  #scripts = 0;

  /** Runs `work` on a new testbed. `binary` is the Node that the nodes run on. */
  static async with({ binary, store = 'redis' }, work) {
    requirePrograms({ nginx: 'nginx', wrk: 'wrk', taskset: 'util-linux', 'redis-server': 'redis-server' });
    const testbed = Object.assign(new Testbed(), { binary, cluster: await TestCluster.start({ store }) });
    try {
      testbed.redisPids = (testbed.cluster.shards ?? [testbed.cluster.redis]).map(({ process }) => process.child.pid);
      for (const pid of testbed.redisPids) execFileSync('taskset', ['-apc', `${LOAD_CORE}`, `${pid}`]);
      testbed.upstream = await startUpstream(testbed.cluster, LOAD_CORE);
      return await work(testbed);
    } finally {
      testbed.#agent.destroy();
      await testbed.cluster.stop();
    }
  }

  /** With `database`, it is a cluster of its own, and so the master that purges its own analytics. */
  makeNode({ database = 0, conf, flags = [], core = PROXY_CORE, program = CONCLAVE, ca } = {}) {
    const launcher = ['taskset', '-c', `${core}`, this.binary, ...flags, program];
    return this.cluster.makeNode({ launcher, ca, conf: { ...conf, storage: { database } } });
  }

  /** It has the APIs `open` and `locked`, and the tenant `acme`. */
  async addNode(options) {
    const node = await (await this.makeNode(options)).start();
    await node.must('POST /tyk/apis', this.api('open', { use_keyless: true }));
    await node.must('POST /tyk/apis', this.api('locked', { 'x-conclave': { shared: true } }));
    await node.must('POST /tyk/v1/tenants', { id: 'acme' });
    return node;
  }

  api(id, patch) {
    return this.cluster.api(id, { proxy: { target_url: `http://127.0.0.1:${this.upstream.port}/` }, ...patch });
  }

  ownApi(id, fields) {
    const upstream = `http://127.0.0.1:${this.upstream.port}`;
    return { kind: 'api', id, tenant: 'acme', path: `/${id}`, upstream, ...fields };
  }

  /** Gives the responses to `count` admin requests, whose bodies `bodyOf` makes. */
  async many(node, line, count, bodyOf) {
    const responses = [];
    const headers = { 'x-tyk-authorization': node.conf.secret };
    let next = 0;
    const loop = async () => {
      for (let at = next++; at < count; at = next++) {
        const { status, json, text } = await node.send(line, { agent: this.#agent, headers, body: bodyOf(at) });
        if (status >= 300) throw new Error(`${line} gave ${status}: ${text}`);
        responses[at] = json;
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, loop));
    return responses;
  }

  async nativeKeys(node, count, tenantOf = () => 'acme') {
    const bodyOf = (at) => ({ tenant: tenantOf(at), name: `key ${at}`, apis: ['locked'], ...LIMITS });
    return (await this.many(node, 'POST /tyk/v1/keys', count, bodyOf)).map(({ key }) => key);
  }

  async tykKeys(node, count) {
    const body = session(['locked'], { rate: 1e6, per: 1, quota_max: 1e9, quota_renewal_rate: 3600 });
    return (await this.many(node, 'POST /tyk/keys', count, () => body)).map(({ key }) => key);
  }

  /** `server` is a node or an nginx, and each request a `[path, key]`. With `json`, they post that. */
  contender(server, requests, json) {
    const script = writeRequests(path.join(this.cluster.dir, `requests-${this.#scripts++}.lua`), requests, json);
    return { port: server.port, pids: server.pids ?? [server.process.child.pid], script };
  }

  keyless(server) {
    return this.contender(server, [['/open/item']]);
  }

  keyed(server, keys) {
    return this.contender(
      server,
      keys.map((key) => ['/locked/item', key]),
    );
  }
}
