// Every node of these tests starts here, so that one setting can run them all over another transport.
import { readdirSync, readlinkSync } from 'node:fs';
import { FAST_HTTP } from '../../packages/proxy/src/rig.fixture.ts';
import { merge } from '../support/cluster.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

export { authority } from '../../packages/proxy/src/certificates.fixture.ts';
export { answerTo, connect, curl, echo, rawUpstream, serve, upstream } from '../../packages/proxy/src/rig.fixture.ts';
export { withPaths } from '../support/definitions.js';
export { until };

/** Settings of every node here. */
export const TRANSPORT = { http_server_options: { front_lane: FAST_HTTP }, upstreams: { socket_lane: FAST_HTTP } };

/**
 * Nodes for all the tests of a file or `describe`. The result gains `cluster`, `nodes` and `node` once they run.
 * With `ca`, the file of an authority, the nodes are spoken to over TLS.
 */
export function sharedProxy({ conf, nodes = 1, store = 'embedded', files, ca } = {}) {
  let count = 0;
  const proxy = {
    /** Starts one more node. */
    async addNode(options) {
      return (await proxy.makeNode(options)).start();
    },
    makeNode: (options) => proxy.cluster.makeNode({ files, ca, ...options }),

    /** Adds a keyless API that leads to `target`, on every node, and gives its definition and addresses. */
    async define(target, patch, id = `api${++count}`) {
      const definition = proxy.cluster.keyless(id, merge(target && { proxy: { target_url: target.url } }, patch));
      await proxy.node.must('POST /tyk/apis', definition);
      return proxy.reach(id, definition);
    },
    /** As `define`, in our own format. */
    async defineOwn(target, fields, id = `api${++count}`) {
      const definition = { kind: 'api', id, path: `/${id}`, upstream: target.url, auth: 'none', ...fields };
      await proxy.node.must('POST /tyk/v1/apis', definition);
      return proxy.reach(id, definition);
    },
    async reach(id, definition) {
      await proxy.settled();
      const path = `/${id}`;
      const send = (line = 'GET /', options = {}) =>
        (options.via ?? proxy.node).send(line.replace(' ', ` ${path}`), options);
      return { id, definition, path, send, url: `${ca ? 'https' : 'http'}://127.0.0.1:${proxy.node.port}${path}` };
    },
    settled: () => proxy.nodes.length > 1 && proxy.node.must('GET /tyk/reload/group?block=true'),
  };
  sharedCluster({ store, conf: merge(TRANSPORT, conf) }, async (cluster) => {
    Object.assign(proxy, { cluster, nodes: [] });
    while (proxy.nodes.length < nodes) proxy.nodes.push(await proxy.addNode());
    proxy.node = proxy.nodes[0];
  });
  return proxy;
}

/** As the system counts them. */
export function openSockets(node) {
  const folder = `/proc/${node.process.child.pid}/fd`;
  return readdirSync(folder).filter((fd) => {
    try {
      return readlinkSync(`${folder}/${fd}`).startsWith('socket:');
    } catch {
      return false;
    }
  }).length;
}
