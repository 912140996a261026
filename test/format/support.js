import { sharedCluster } from '../support/vitest.js';

/** Three nodes for a file's tests. `prepare` runs once they are up. */
export function threeNodes(options = {}, prepare = undefined) {
  const cluster = sharedCluster({ conf: options.conf }, async (started) => {
    for (let count = 0; count < 3; count++) await started.addNode(options.node?.(started));
    await prepare?.(started);
  });
  const node = (at = 0) => cluster().nodes[at];
  const settled = () => node().must('GET /tyk/reload/group?block=true');
  return {
    cluster,
    node,
    settled,
    api: (id, fields) => ({
      kind: 'api',
      id,
      shared: true,
      path: `/${id}`,
      upstream: cluster().upstream.url,
      ...fields,
    }),
    /** Through a follower, and on every node when it returns. */
    async apply(...documents) {
      const ofKind = (wanted) => documents.filter(({ kind }) => kind === wanted);
      await node(1).must('POST /tyk/v1/apply', {
        apis: ofKind('api'),
        policies: ofKind('plan'),
        tenants: ofKind('tenant'),
      });
      await settled();
    },
    keyOf: async (tenant, fields) => (await node(2).must('POST /tyk/v1/keys', { tenant, name: 'test', ...fields })).key,
    /** What each node responds, which must be the same: `pick` of the response, or else its error code or status. */
    async onAll(line, options, pick = ({ status, json }) => json?.code ?? status) {
      const all = [];
      for (const each of cluster().nodes) all.push(pick(await each.send(line, options)));
      return new Set(all.map((value) => JSON.stringify(value))).size === 1 ? all[0] : { differs: all };
    },
  };
}
