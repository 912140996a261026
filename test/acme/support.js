import { once } from 'node:events';
import https from 'node:https';
import tls from 'node:tls';
import { merge } from '../support/cluster.js';
import { startPebble } from '../support/pebble.js';
import { reservePort } from '../support/ports.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

/** A cluster with automatic certificates alone. Challenges go to its first node, unless `front.port` is changed. */
export async function acmeCluster({ conf, pebble: settings, ...options } = {}) {
  const cluster = await ownCluster(options);
  const pebble = cluster.own(await startPebble(settings));
  const { front } = pebble;
  cluster.conf = merge(cluster.conf, { acme: pebble.acme, http_server_options: { use_ssl: true } }, conf);

  async function addNode(own) {
    const httpPort = await reservePort();
    const node = await cluster.makeNode({ conf: merge({ http_server_options: { http_port: httpPort } }, own) });
    front.port ??= httpPort;
    node.launch();
    await node.logged(/^Listening$/);
    node.ca = await node.read(`conclave-data/fallback-certificate-${node.port}.pem`);
    return Object.assign(await node.ready(), { httpPort });
  }
  const addApi = (node, host) =>
    node.must('POST /tyk/v1/apis', {
      kind: 'api',
      id: host,
      host,
      path: '/',
      auth: 'none',
      upstream: cluster.upstream.url,
    });
  return { cluster, pebble, front, addNode, addApi };
}

export const statusOf = async (node, host) =>
  (await node.must('GET /tyk/v1/certificates')).items.find(({ names }) => names[0] === host);

/** Waits until the node serves a certificate for the host that a client of `root` accepts, and gives its serial. */
export function served(node, host, root, isWanted = () => true) {
  return until(`${node.id} serves ${host}`, async () => {
    const socket = tls.connect({ host: '127.0.0.1', port: node.port, servername: host, ca: root });
    await once(socket, 'secureConnect');
    const { serialNumber } = socket.getPeerCertificate();
    socket.destroy();
    return isWanted(serialNumber) && serialNumber;
  });
}

export async function statusUnderTls(node, host, root) {
  const sent = https.get({ host: '127.0.0.1', port: node.port, ca: root, headers: { host }, agent: false });
  const [response] = await once(sent, 'response');
  return response.resume().statusCode;
}

export const eventsOf = async (node, type) =>
  (await node.must('GET /tyk/v1/events?limit=1000')).items.filter((event) => event.type === type);
