// The `security` of single operations, as FastAPI writes it.
import { describe, expect, test } from 'vitest';
import { base64 } from '../compat/scenarios/lib/credentials.mjs';
import { session } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { sharedCluster } from '../support/vitest.js';
import { addKey } from './support.js';

const needs = (...names) => ({ security: names.map((name) => (name ? { [name]: [] } : {})) });
const description = {
  openapi: '3.1.0',
  info: { title: 'Shop', version: '1' },
  paths: {
    '/': { get: {} },
    '/items': { get: needs('key'), post: needs('key', 'oauth') },
    '/users/{id}': { get: needs('key', '') },
    '/users/me': { get: needs('oauth') },
    '/admin': { get: needs('password') },
  },
  components: {
    securitySchemes: {
      key: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
      oauth: { type: 'oauth2', flows: { password: { tokenUrl: 'token', scopes: {} } } },
      password: { type: 'http', scheme: 'basic' },
    },
  },
};

describe.each(['conclave.json', 'tyk.conf'])('under %s', (confName) => {
  const cluster = sharedCluster({ store: 'embedded' }, (made) => made.addNode({ confName }));
  const node = () => cluster().nodes[0];
  const importing = (id, query, document = description) =>
    node().must(
      `POST /tyk/apis/oas/import?apiID=${id}&listenPath=/${id}/&upstreamURL=${cluster().upstream.url}${query}`,
      document,
    );
  /** Those of `lines` that reach the upstream. */
  async function passing(id, lines, headers) {
    const responses = await Promise.all(lines.map((line) => node().send(line.replace(' ', ` /${id}`), { headers })));
    return lines.filter((_line, at) => responses[at].status === 200);
  }

  test.each(['conclave', 'tyk-oas'])(
    'as %s, each operation takes its own schemes, and no other spelling of its path is open',
    async (format) => {
      node().write('shop.json', description);
      const add = `apis add shop.json --tenant acme --target ${cluster().upstream.url} --replace --json`;
      expect((await commandOf(node()).must(format === 'conclave' ? add : `${add} --tyk`)).json.format).toBe(format);
      const key = await addKey(node());
      await node().must('POST /tyk/keys/ann', session(['shop'], { basic_auth_data: { password: 'a secret' } }));
      const open = ['GET /', 'GET /users/7'];
      // Our format rejects a path whose two readings meet different rules.
      const encoded = await node().send('GET /shop/%69tems', { headers: { 'x-api-key': key } });
      expect(encoded.status).toBe(format === 'conclave' ? 400 : 200);
      const items = ['GET /items', 'HEAD /items', 'GET /items/', ...(format === 'conclave' ? [] : ['GET /%69tems'])];
      const me = ['GET /users/me', 'GET /users/ME'];
      const all = [...new Set([...open, ...items, 'GET /%69tems', 'POST /items', ...me, 'GET /admin', 'GET /other'])];
      const withHeaders = (headers) => passing('shop', all, headers);
      expect(await withHeaders({})).toEqual(open);
      expect(await withHeaders({ 'x-api-key': key })).toEqual([...open, ...items, 'POST /items', 'GET /other']);
      expect(await withHeaders({ authorization: `Bearer ${key}` })).toEqual([
        ...open,
        'POST /items',
        ...me,
        'GET /other',
      ]);
      expect(await withHeaders({ authorization: `Basic ${base64('ann:a secret')}` })).toEqual([
        ...open,
        'GET /admin',
        'GET /other',
      ]);
      expect(await withHeaders({ 'x-api-key': 'ann' })).toEqual(open);
    },
  );

  test("an operation without security has the description's, and an empty list lifts it", async () => {
    const paths = { '/a': { get: {} }, '/b': { get: needs() } };
    await importing('general', '&authentication=True', { ...description, ...needs('key'), paths });
    const lines = ['GET /a', 'GET /b', 'GET /c'];
    expect(await passing('general', lines)).toEqual(['GET /b']);
    expect(await passing('general', lines, { 'x-api-key': await addKey(node(), {}, ['general']) })).toEqual(lines);
  });

  test('a definition that does not enforce it says so, and a PATCH can turn it on', async () => {
    const { warnings } = await importing('open', '&authentication=f');
    expect(warnings).toEqual([expect.stringMatching(/security: is not enforced, so anyone may call it.* 3 more/)]);
    await node().logged(/"open".*security: is not enforced/);
    await node().must('PATCH /tyk/apis/oas/open?authentication=t', description);
    expect(await passing('open', ['GET /', 'GET /items'])).toEqual(['GET /']);
  });
});
