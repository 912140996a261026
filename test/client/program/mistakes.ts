// Each of these must not compile. Nothing here runs.
import { type Client, isClientError, type Schemas } from 'conclave/client';

export async function mistakes(client: Client, error: unknown, api: Schemas['Api']): Promise<unknown[]> {
  const apply = 'POST /tyk/v1/apply';
  const proxy = { listen_path: '/shop/', target_url: 'http://shop' };
  await client.request(apply, { body: { apis: [api, { api_id: 'shop', proxy }] } });
  return [
    // @ts-expect-error: no such route
    client.request('GET /tyk/v1/kees'),
    // @ts-expect-error: not with this method
    client.request('PUT /tyk/v1/keys'),
    // @ts-expect-error: the path's id is missing
    client.request('GET /tyk/v1/keys/{id}'),
    // @ts-expect-error: the body is missing
    client.request('POST /tyk/v1/keys'),
    // @ts-expect-error: a key needs a name
    client.request('POST /tyk/v1/keys', { body: { tenant: 'acme' } }),
    // @ts-expect-error: a misspelt field
    client.request('POST /tyk/v1/keys', { body: { name: 'Server', scope: ['read'] } }),
    // @ts-expect-error: a read has no body
    client.request('GET /tyk/cluster', { body: {} }),
    // @ts-expect-error: no such status
    client.request('GET /tyk/v1/keys', { query: { status: 'asleep' } }),
    // @ts-expect-error: a misspelt field of our format
    client.request(apply, { body: { apis: [{ kind: 'api', id: 'shop', path: '/shop', upstrem: 'http://shop' }] } }),
    // @ts-expect-error: a misspelt field of a route
    client.request(apply, { body: { apis: [{ ...api, routes: [{ match: 'GET /', denny: true }] }] } }),
    // @ts-expect-error: an API needs an id
    client.request(apply, { body: { apis: [{ kind: 'api', path: '/shop', upstream: 'http://shop' }] } }),
    // @ts-expect-error: a plan is no API
    client.request(apply, { body: { apis: [{ kind: 'plan', id: 'free' }] } }),
    // @ts-expect-error: a wrong type in Tyk's format
    client.request(apply, { body: { apis: [{ api_id: 'shop', proxy: { listen_path: 1 } }] } }),
    // @ts-expect-error: a wrong type in a policy
    client.request(apply, { body: { policies: [{ id: 'free', rate: 'fast' }] } }),
    // @ts-expect-error: a misspelt field of a plan
    client.request(apply, { body: { policies: [{ kind: 'plan', id: 'free', qouta: '5/day' }] } }),
    // @ts-expect-error: a misspelt field of a tenant
    client.request(apply, { body: { tenants: [{ id: 'acme', plann: 'free' }] } }),
    // @ts-expect-error: an imported key needs its hash
    client.request('POST /tyk/v1/keys/import', { body: { format: 'sha256', rows: [{ tenant: 'acme' }] } }),
    // @ts-expect-error: only a new key has its secret
    (await client.request('GET /tyk/v1/keys/{id}', { path: { id: '4Fq7TzKd' } })).key,
    // @ts-expect-error: not JSON
    client.request('GET /tyk/metrics'),
    // @ts-expect-error: not a paged list
    client.list('GET /tyk/cluster'),
    // @ts-expect-error: no such code
    isClientError(error, 'key_not_there'),
  ];
}
