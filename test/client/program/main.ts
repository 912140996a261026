// A user's program. program.test.js checks its types against the built package, and runs it.
import { Client, isClientError } from 'conclave/client';

const [upstream = '', token = '', ...urls] = process.argv.slice(2);
const client = new Client({ urls, token, timeoutMs: 60_000, deadlineMs: 100_000 });

const own = {
  kind: 'api',
  id: 'own',
  tenant: 'acme',
  path: '/own',
  upstream: { targets: [{ url: upstream, weight: 9 }], retry: { on: [502, 503], attempts: 2 } },
  rate_limit: '1000/min',
  request_headers: { set: { 'x-from': 'typed' } },
  routes: [{ match: 'DELETE /users/{id}', deny: true }],
} as const;

const applied = await client.request('POST /tyk/v1/apply', {
  body: {
    apis: [
      own,
      {
        api_id: 'classic',
        name: 'Classic',
        slug: 'only-tyk-reads-this',
        proxy: { listen_path: '/classic/', target_url: upstream, strip_listen_path: true },
        version_data: { not_versioned: true, versions: { Default: { name: 'Default' } } },
        'x-conclave': { shared: true },
      },
      {
        openapi: '3.0.3',
        info: { title: 'Oas', version: '1' },
        paths: {},
        components: {},
        'x-tyk-api-gateway': {
          info: { id: 'oas', name: 'Oas', state: { active: true } },
          server: { listenPath: { value: '/oas/', strip: true } },
          upstream: { url: upstream },
        },
      },
    ],
    policies: [
      { kind: 'plan', id: 'free', shared: true, apis: ['own', 'classic'], quota: '500/month' },
      { id: 'legacy', rate: 10, per: 1, access_rights: { classic: { api_id: 'classic', versions: ['Default'] } } },
    ],
    tenants: [{ id: 'acme', plan: 'free' }],
  },
});

const { data: read, headers } = await client.send('GET /tyk/v1/apis/{id}', { path: { id: 'own' } });
if (read.kind !== 'api') throw new Error('It is in another format');
await client.request('PUT /tyk/v1/apis/{id}', {
  path: { id: read.id },
  body: { ...read, compress: true },
  headers: { 'if-match': headers.get('etag') ?? '' },
});
await client.request('PUT /tyk/v1/plans/{id}/document', {
  path: { id: 'pro' },
  body: { kind: 'plan', id: 'pro', quota: '9/day' },
});
const history = await client.request('GET /tyk/v1/apis/{id}/history', { path: { id: 'own' } });

const { key } = await client.request('POST /tyk/v1/keys', {
  body: { tenant: 'acme', name: 'Server', metadata: { tier: 2 } },
});
const imported = await client.request('POST /tyk/v1/keys/import', {
  body: { format: 'sha256', rows: [{ tenant: 'acme', name: 'Old', hash: 'ab'.repeat(32), status: 'revoked' }] },
});
await client.request('POST /tyk/keys', {
  body: { org_id: 'acme', rate: 5, per: 1, access_rights: { classic: { api_id: 'classic', api_name: 'Classic' } } },
});
const names: string[] = [];
for await (const { name } of client.list('GET /tyk/v1/keys', { query: { include_revoked: true, limit: 1 } }))
  names.push(name);

let firstEvent = '';
for await (const { type } of client.events({ after: 'oldest' })) {
  firstEvent = type;
  break;
}

const metrics = await new Response((await client.open('GET /tyk/metrics')).data).text();
const code = await client
  .request('GET /tyk/v1/keys/{id}', { path: { id: '11111111' } })
  .catch((error: unknown) => isClientError(error, 'key_not_found') && error.code);

console.log(
  JSON.stringify({
    key,
    changes: applied.changes.map(({ kind, id }) => `${kind} ${id}`).sort(),
    compress: history.items.map(({ document }) => (document?.kind === 'api' && document.compress) ?? false),
    imported: imported.rows.map(({ outcome }) => outcome),
    names: names.sort(),
    firstEvent,
    hasMetrics: metrics.includes('# TYPE'),
    code,
  }),
);
