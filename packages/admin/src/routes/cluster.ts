import { type Cluster, FORWARD_PATH, MAX_ENVELOPE_BYTES, PEER_TOKEN_HEADER } from '@conclave/cluster';
import type { Definitions } from '@conclave/definitions';
import { z } from 'zod';
import { readBytes } from '../body.ts';
import { type Route, route } from '../route.ts';

const identity = { id: z.string(), url: z.string(), rank: z.int() };
const masterSchema = z.object({ ...identity, term: z.int() });

const nodeSchema = z.object({
  ...identity,
  master: z.boolean(),
  console_url: z.string().nullable().describe('Null where the console has no address that leads to this node alone'),
  run_id: z.string(),
  version: z.string(),
  started_at: z.string(),
  uptime_seconds: z.int(),
  applied_revision: z.int().nullable(),
  heartbeat_age_ms: z.int().nullable(),
  drain: z
    .object({
      since: z.string(),
      requests_in_flight: z.int().nullable().describe("As of the node's last heartbeat; null until it has reported"),
      idle_ms: z.int().nullable().describe('For how long it had then had no request'),
    })
    .nullable()
    .describe('Null unless the node is drained'),
});

export const clusterSchema = z.object({
  cluster_id: z.string().nullable().describe('Null until the first definition is stored'),
  self: z.string().nullable().describe('The node that responded'),
  master: masterSchema,
  term: z.int(),
  epoch: z.int(),
  revision: z.int(),
  recovering: z.boolean(),
  nodes: z.array(nodeSchema),
});

/** Takes the advertised URLs of a node and of this one. */
export type ConsoleUrlOf = (nodeUrl: string, ownUrl: string | undefined) => string | undefined;

export function clusterRoutes(cluster: Cluster, definitions: Definitions, consoleUrlOf: ConsoleUrlOf): Route[] {
  return [
    route({
      method: 'GET',
      path: '/tyk/master',
      operationId: 'getMaster',
      summary: 'Name the master',
      response: masterSchema,
      handle: async () => (await cluster.report())[0],
    }),
    route({
      method: 'GET',
      path: '/tyk/cluster',
      operationId: 'getCluster',
      summary: 'List the live nodes, in order of rank',
      response: clusterSchema,
      async handle() {
        const { recovering } = await definitions.catchUp();
        const [master, members] = await cluster.report();
        const nodes = members.map((node) => ({
          ...node,
          console_url: consoleUrlOf(node.url, cluster.membership.self?.url) ?? null,
        }));
        const { cluster: id, epoch, revision } = definitions.catalogue.position;
        const self = cluster.membership.self?.id ?? null;
        return { cluster_id: id || null, self, master, term: master.term, epoch, revision, recovering, nodes };
      },
    }),
    route({
      method: 'POST',
      path: FORWARD_PATH,
      operationId: 'forwardWrite',
      summary: 'For nodes only: take a sealed write from a follower',
      // The envelope proves the sender, so the secret need not travel.
      open: true,
      response: 'application/octet-stream',
      errors: ['bad_envelope'],
      async handle({ request }) {
        const token = request.headers.get(PEER_TOKEN_HEADER) ?? '';
        const reply = await cluster.receive(token, () => readBytes(request, MAX_ENVELOPE_BYTES));
        return new Response(reply as Buffer<ArrayBuffer>);
      },
    }),
  ];
}
