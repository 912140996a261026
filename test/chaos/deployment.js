import path from 'node:path';
import { TestCluster } from '../support/cluster.js';
import { CONCLAVE } from '../support/node.js';
import { startPebble } from '../support/pebble.js';
import { RedisServer } from '../support/redis.js';
import { startSentinelRedis } from '../support/redis-topologies.js';
import { Relay } from '../support/relay.js';
import { until } from '../support/wait.js';

const NODES = 5;
/** The usual wait, for the reservations of a dead node, would hold up the load for most of a fault. */
const BUDGET_WAIT_MS = 250;
const SKEWED_CLOCK = path.join(import.meta.dirname, 'skewed-clock.js');

/**
 * Five nodes and their Redis. Peers reach a node through `node.peerRelay`; on a single Redis, a node reaches it through
 * `node.relay`. Clients use the nodes' own ports.
 */
export class Deployment {
  /** The logs of node processes that have ended. */
  #pastLogs = [];
  /** The fault under way. */
  fault = { name: 'none' };
  /** The hosts for which a certificate was wanted. */
  hosts = [];

  static async start({ topology, program = CONCLAVE, hasAuthority }) {
    const deployment = new Deployment();
    deployment.cluster = await TestCluster.start({ store: {}, conf: { budget_wait_ms: BUDGET_WAIT_MS } });
    try {
      if (hasAuthority) await deployment.#addAuthority();
      await deployment.#populate(topology, [process.execPath, '--import', SKEWED_CLOCK, program]);
    } catch (error) {
      await deployment.cluster.stop();
      throw error;
    }
    return deployment;
  }

  async #addAuthority() {
    this.pebble = this.cluster.own(await startPebble());
    this.cluster.conf.acme = this.pebble.acme;
  }

  async #populate(topology, launcher) {
    const { cluster } = this;
    const durable = { words: ['--appendonly', 'yes', '--appendfsync', 'always'] };
    this.redis = cluster.own(await (topology === 'sentinel' ? startSentinelRedis() : RedisServer.start(durable)));
    for (let count = 0; count < NODES; count++) {
      const relay = topology === 'single' && cluster.own(await Relay.start(this.redis.port));
      const storage = relay
        ? { host: '127.0.0.1', port: relay.port }
        : { master_name: this.redis.masterName, addrs: [`127.0.0.1:${this.redis.sentinel.port}`] };
      Object.assign(await cluster.addNodeBehindRelay({ conf: { storage }, launcher }), { relay, disruptions: 0 });
    }
  }

  get nodes() {
    return this.cluster.nodes;
  }

  get logs() {
    return [...this.#pastLogs, ...this.nodes.map(({ log }) => log)];
  }

  async master() {
    const { id } = await this.nodes[0].must('GET /tyk/master');
    return this.nodes.find((node) => node.id === id);
  }

  /** Nothing is promised of a node while `work` disrupts it. `disruptions` is odd meanwhile. */
  async disrupting(node, work) {
    node.disruptions++;
    await work();
    await this.settled();
    node.disruptions++;
  }

  /** Sends a request, and gives its outcome with what had been done to that node meanwhile. */
  async observe(node, send) {
    const { disruptions } = node;
    const { fault } = this;
    const beganAt = performance.now();
    const { status, json } = await send().catch((error) => ({ status: error.code ?? error.message }));
    return {
      node: node.id,
      pid: node.process.child.pid,
      beganAt,
      endedAt: performance.now(),
      status,
      json,
      faults: [fault, this.fault],
      disrupted: disruptions % 2 === 1 || node.disruptions !== disruptions,
    };
  }

  async restart(node) {
    this.#pastLogs.push(node.log);
    await node.start();
  }

  /** Waits until every node is a ready member of one term. */
  settled() {
    const isWhole = async (node) => {
      const { nodes, recovering, term } = await node.must('GET /tyk/cluster');
      return nodes.length === NODES && !recovering && (await node.send('GET /ready')).status === 200 && term;
    };
    return until('the cluster is whole again', async () => {
      const terms = await Promise.all(this.nodes.map(isWhole));
      return terms.every((term) => term && term === terms[0]);
    });
  }
}
