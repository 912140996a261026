import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withPaths } from '../support/definitions.js';
import { sharedCluster } from '../support/vitest.js';
import { expectPinned } from './pin.js';

const ROLES = ['viewer', 'key_manager', 'admin'];

const cluster = sharedCluster({ store: 'embedded', nodes: 1, conf: { self_service: { enabled: true } } });
const node = () => cluster().nodes[0];

async function routes() {
  const { paths } = await node().must('GET /tyk/openapi.json');
  return Object.keys(paths)
    .sort()
    .flatMap((path) =>
      Object.keys(paths[path])
        .sort()
        .map((method) => {
          const operation = paths[path][method];
          return {
            line: `${method.toUpperCase()} ${path}`,
            role: operation['x-conclave-role'] ?? (operation.security.length > 0 ? 'self-service' : 'open'),
            takesTenantToken: operation['x-conclave-tenant-aware'],
            query: operation.parameters.filter((each) => each.in === 'query').map(({ name }) => name),
          };
        }),
    );
}

test('admin routes, their roles and their query parameters', async () => {
  const lines = (await routes()).flatMap(({ line, role, takesTenantToken, query }) => [
    `${line}: ${role}${takesTenantToken ? ', also of one tenant' : ''}`,
    ...query.sort().map((name) => `${line}?${name}`),
  ]);
  await expectPinned('routes', lines);
});

test('each route rejects the role below its own, and a token of one tenant unless it says otherwise', async () => {
  await node().must('POST /tyk/v1/tenants', { id: 'acme' });
  const tokenOf = async (fields) => (await node().must('POST /tyk/v1/tokens', { name: 'Test', ...fields })).token;
  const tokens = await Promise.all(ROLES.map((role) => tokenOf({ role })));
  const ofTenant = await tokenOf({ role: 'admin', tenant: 'acme' });
  const codes = new Map();
  for (const { line, role, takesTenantToken } of (await routes()).filter(({ role }) => ROLES.includes(role))) {
    for (const token of [tokens[ROLES.indexOf(role) - 1], !takesTenantToken && ofTenant].filter(Boolean)) {
      const { json } = await node().admin(line.replace(/\{\w+\}/g, 'x'), undefined, { 'x-tyk-authorization': token });
      codes.set(json.code, line);
    }
  }
  expect(Object.fromEntries(codes)).toEqual({ admin_forbidden: expect.any(String) });
});

test('metrics, with their types and labels', async () => {
  const circuit_breakers = [
    { method: 'GET', path: '/', threshold_percent: 0.5, samples: 9, return_to_service_after: 9 },
  ];
  const proxy = { enable_load_balancing: true, target_list: [cluster().upstream.url] };
  await node().must('POST /tyk/apis', cluster().keyless('open', { proxy, ...withPaths({ circuit_breakers }) }));
  for (const line of ['GET /open/', 'GET /nowhere']) await node().send(line);
  const { text } = await node().admin('GET /tyk/metrics');
  const lines = Array.from(text.matchAll(/^# TYPE (\S+) (\S+)$/gm), ([, name, type]) => {
    const samples = text.match(new RegExp(`^${name}(_bucket)?\\{.*`, 'gm')) ?? [];
    const labels = new Set(samples.join().match(/\w+(?==")/g));
    return [name, type, ...[...labels].sort()].join(' ');
  });
  await expectPinned('metrics', lines.sort());
});

// test/docs fails while this page differs from the catalogue of errors.
test('error codes, with their status and message in both styles', async () => {
  const page = readFileSync(new URL('../../docs/errors.md', import.meta.url), 'utf8');
  const lines = Array.from(page.matchAll(/^\| (\d{3}) \| `(\w+)` \| (.*?) \| (.*) \|$/gm), (row) => {
    const [, status, code, message, inTykStyle] = row;
    const [, tykStatus = status, tykMessage] = /^(?:(\d{3})(?:: |$))?(.*)/.exec(inTykStyle);
    return [`${code} standard ${status} ${message}`, `${code} tyk ${tykStatus} ${tykMessage || message}`];
  });
  await expectPinned('errors', lines.flat().sort());
});

test('the bodies of errors in both styles', async () => {
  await node().must('POST /tyk/apis', cluster().api('shop'));
  const nodes = { standard: node(), tyk: await cluster().addNode({ conf: { error_style: 'tyk' } }) };
  const lines = [];
  for (const [style, each] of Object.entries(nodes)) {
    const responses = {
      'no route': await each.send('GET /nowhere'),
      'no key': await each.send('GET /shop/'),
      'a wrong key': await each.send('GET /shop/', { headers: { authorization: 'wrong' } }),
      'no admin secret': await each.send('GET /tyk/apis'),
      'no such API': await each.admin('GET /tyk/apis/none'),
      'no such tenant': await each.admin('GET /tyk/v1/tenants/none'),
    };
    for (const [what, { status, headers, text }] of Object.entries(responses))
      lines.push(`${style}, ${what}: ${status} ${headers['content-type']} ${text.replace(/\s*\n\s*/g, '')}`);
  }
  await expectPinned('error-bodies', lines);
});
