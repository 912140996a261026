import path from 'node:path';
import { startEcho } from './http.js';
import { Node, SECRET } from './node.js';
import { reservePort } from './ports.js';
import { removeDir, scratchDir } from './processes.js';
import { startRedis } from './redis.js';
import { startRedisCluster } from './redis-topologies.js';
import { Relay } from './relay.js';

export const STORES = ['embedded', 'redis'];

const isObject = (value) => value !== null && typeof value === 'object' && !Array.isArray(value);

/** Deep merge; arrays and scalars replace. */
export function merge(base, ...patches) {
  const merged = { ...base };
  for (const [name, value] of patches.flatMap((patch) => Object.entries(patch ?? {}))) {
    merged[name] = isObject(value) && isObject(merged[name]) ? merge(merged[name], value) : value;
  }
  return merged;
}

/** A store, an echoing upstream and real nodes, all on loopback. `stop()` ends all that it started or was given to `own`. */
export class TestCluster {
  dir = scratchDir();
  nodes = [];
  #owned = [];

  /** `store` is `embedded`, `redis`, `redis-cluster`, or the `storage` settings of one that the test runs. Nodes rank in order. */
  static async start({ store = 'redis', nodes = 0, conf = {}, launcher } = {}) {
    const cluster = Object.assign(new TestCluster(), { launcher });
    cluster.upstream = cluster.own(await startEcho());
    if (store === 'redis-cluster') {
      cluster.shards = cluster.own(await startRedisCluster()).servers;
      store = { type: 'redis', enable_cluster: true, addrs: cluster.shards.map(({ host, port }) => `${host}:${port}`) };
    }
    const storage = store === 'embedded' ? { type: 'embedded', path: path.join(cluster.dir, 'store') } : store;
    if (store === 'redis') cluster.redis = cluster.own(await startRedis());
    const redis = cluster.redis && { type: 'redis', host: cluster.redis.host, port: cluster.redis.port };
    cluster.conf = merge({ listen_address: '127.0.0.1', secret: SECRET, storage: redis ?? storage }, conf);
    for (let count = 0; count < nodes; count++) await cluster.addNode();
    return cluster;
  }

  own(thing) {
    this.#owned.push(thing);
    return thing;
  }

  /** A node that has not been started. `files` maps paths in its folder to their content; the rest goes to `Node`. */
  async makeNode({ conf, files = {}, ...options } = {}) {
    const port = conf?.listen_port ?? (await reservePort());
    const dir = path.join(this.dir, `node-${this.nodes.length + 1}`);
    const node = new Node({
      dir,
      port,
      launcher: this.launcher,
      conf: merge(this.conf, { listen_port: port }, conf),
      ...options,
    });
    for (const [name, content] of Object.entries(files)) node.write(name, content);
    this.nodes.push(node);
    return node;
  }

  async addNode(options) {
    return (await this.makeNode(options)).start();
  }

  /** A node that reaches Redis through `node.relay`. */
  async addRelayedNode({ conf, ...options } = {}) {
    const relay = this.own(await Relay.start(this.redis.port));
    return Object.assign(await this.addNode({ conf: merge({ storage: { port: relay.port } }, conf), ...options }), {
      relay,
    });
  }

  /** A node that its peers reach only through the relay `node.peerRelay`. */
  async addNodeBehindRelay({ conf, ...options } = {}) {
    const port = await reservePort();
    const peerRelay = this.own(await Relay.start(port));
    const behindRelay = { listen_port: port, cluster: { advertise: `127.0.0.1:${peerRelay.port}` } };
    return Object.assign(await this.addNode({ conf: merge(behindRelay, conf), ...options }), { peerRelay });
  }

  /** Kills a node, and ends its lease in Redis as time would. */
  async crash(node) {
    await node.kill();
    const address = node.id.replace(':', '.');
    await this.redis.call('del', `tyk.node.id.${address}`, `tyk.node.status.${address}`);
  }

  /** A classic definition at `/<id>/` that needs a key and leads to the echo. */
  api(id, patch) {
    const proxy = { listen_path: `/${id}/`, target_url: `${this.upstream.url}/`, strip_listen_path: true };
    return merge({ api_id: id, name: id, org_id: 'acme', proxy }, patch);
  }

  keyless(id, patch) {
    return this.api(id, { use_keyless: true, ...patch });
  }

  async stop() {
    await Promise.all(this.nodes.map((node) => node.process?.end()));
    await Promise.all(this.#owned.map((thing) => thing.stop()));
    removeDir(this.dir);
  }
}

/** The body of a key to these APIs. */
export function session(ids, patch) {
  return merge({ org_id: 'acme', access_rights: Object.fromEntries(ids.map((id) => [id, { api_id: id }])) }, patch);
}

/** Request options that present a key. */
export const using = (key) => ({ headers: { authorization: key } });
