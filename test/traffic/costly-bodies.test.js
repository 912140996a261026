// Bodies that are looked into in a thread get the verdicts that small ones get on the event loop.
import { expect, test } from 'vitest';
import { session } from '../support/cluster.js';
import { withPaths } from '../support/definitions.js';
import { sharedCluster } from '../support/vitest.js';
import { define } from './support.js';

const FORM = 'application/x-www-form-urlencoded';
const words = { type: 'array', items: { type: 'string', pattern: '^[a-z]+$' } };
const choice = { oneOf: [1, 2].map((k) => ({ properties: { c: { $ref: '#/n' }, k: { const: k } } })) };
const to = (name) => ({ $ref: `#/components/schemas/${name}` });
const model = (op) => ({ properties: { args: { items: { oneOf: [to('and'), to('or')] } }, op: { const: op } } });
const posted = (type, schema, parameters) => ({
  post: { parameters, requestBody: { content: { [type]: { schema } } } },
});
const MANY = Array(30_000).fill('abc');
const LONG = 'x'.repeat(100_000);

let node;
sharedCluster({ store: 'embedded', nodes: 1 }, async (cluster) => {
  [node] = cluster.nodes;
  const schemas = { '/words': words, '/choice': { $ref: '#/n', n: choice } };
  const validate_json = Object.entries(schemas).map(([path, schema]) => ({ path, method: 'POST', schema }));
  const trigger = { on: 'all', options: { payload_matches: { match_rx: 'kind=(\\w+)' } } };
  const triggers = [{ ...trigger, rewrite_to: '/by/$tyk_context.trigger-0-payload-0-0' }];
  const url_rewrites = [{ path: '/kind', method: 'POST', match_pattern: '.*', rewrite_to: '/none', triggers }];
  const seen = { 'x-seen': '$tyk_context.request_data_a' };
  const open = { use_keyless: true, enable_context_vars: true };
  const inBody = { extract_from_body: true, body_user_regexp: '<u>(.*)</u>', body_password_regexp: '<p>(.*)</p>' };
  await define(
    node,
    'apis',
    cluster.api('classic', { ...open, ...withPaths({ validate_json, url_rewrites }) }),
    cluster.api('form', { ...open, ...withPaths({}, { global_response_headers: seen }) }),
    cluster.api('soap', { use_basic_auth: true, basic_auth: inBody }),
  );
  const paths = {
    '/words/{id}': posted('application/json', words, [{ name: 'id', in: 'path', schema: { type: 'integer' } }]),
    '/search': posted('application/json', to('and')),
    '/form': posted(FORM, { properties: { n: { type: 'integer' } } }),
  };
  const query = `listenPath=/oas/&validateRequest=true&upstreamURL=${cluster.upstream.url}`;
  const components = { schemas: { and: model('and'), or: model('or') } };
  await node.must(`POST /tyk/apis/oas/import?${query}`, { openapi: '3.1.0', info: { title: 'A' }, paths, components });
});

const post = (path, body, type = 'application/json') =>
  node.send(`POST ${path}`, { body, headers: { 'content-type': type } });

async function outcome(...request) {
  const { status, json } = await post(...request);
  return status === 200 ? 'ok' : `${status} ${json.code} ${json.error}`;
}

test.each(['/classic/words', '/oas/words/1'])('a large body to %s is checked to its end', async (path) => {
  const body = JSON.stringify(MANY);
  expect((await post(path, body)).json.body).toBe(body);
  expect(await outcome(path, JSON.stringify([...MANY, 'A']))).toMatch(/^422 request_invalid.*30000: must match/);
  expect(await outcome(path, body.slice(0, -1))).toMatch(/not valid JSON/);
});

test('a large form is checked', async () => {
  expect(await outcome('/oas/form', `pad=${LONG}&n=1`, FORM)).toBe('ok');
  expect(await outcome('/oas/form', `pad=${LONG}&n=x`, FORM)).toMatch(/n: must be integer/);
});

test('a union of models that hold one another is checked at any depth', async () => {
  const search = (op) => `${'{"args":['.repeat(60)}{"op":"${op}"}${'],"op":"and"}'.repeat(60)}`;
  expect(await outcome('/oas/search', search('or'))).toBe('ok');
  expect(await outcome('/oas/search', search('not'))).toMatch(/^422 request_invalid/);
});

test('a small body that is costly to check passes, or is rejected at the deadline', async () => {
  const nested = (levels) => `${'{"c":'.repeat(levels)}{"k":1}${',"k":1}'.repeat(levels)}`;
  expect(await outcome('/classic/choice', nested(16))).toBe('ok');
  expect(await outcome('/classic/choice', nested(100))).toMatch(/^422 check_too_costly.*took more than/);
  expect(await outcome('/classic/words', JSON.stringify(MANY))).toBe('ok');
});

test('a trigger searches a large body, and a variable has a bound', async () => {
  expect((await post('/classic/kind', `${LONG} kind=a`)).json.url).toBe('/by/a');
  expect((await post('/classic/kind', LONG)).json.url).toBe('/none');
  expect(await outcome('/classic/kind', `kind=${LONG}`)).toMatch(/^413 .*a variable may have 65536/);
  expect((await post('/form/', `pad=${LONG}&a=1+2`, FORM)).headers['x-seen']).toBe('1 2');
  expect(await outcome('/form/', `a=${LONG}`, FORM)).toMatch(/^413 .*a variable may have 65536/);
});

test('a password is found in a large body', async () => {
  await node.must('POST /tyk/keys/someone', session(['soap'], { basic_auth_data: { password: 'right' } }));
  expect(await outcome('/soap/', `${LONG}<u>someone</u><p>right</p>`)).toBe('ok');
  expect(await outcome('/soap/', `${LONG}<u>someone</u><p>wrong</p>`)).toMatch(/^401/);
});
