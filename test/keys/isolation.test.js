// Made from the route table, so a new route is tried without anyone thinking of it.
import { beforeAll, expect, it } from 'vitest';
import { sharedCluster } from '../support/vitest.js';
import { addKey, addOwner, asToken, bearer, define, outcomeOf } from './support.js';

let [a, b, c] = [];
let operations;
let victim;
let intruder;

async function populate(cluster, id) {
  await define(a, 'apis', cluster.api(`${id}-api`, { org_id: id }));
  await a.must('POST /tyk/v1/plans', { id: `${id}-plan`, tenant: id });
  await a.must('POST /tyk/v1/tenants', { id, name: `${id}-name`, keys_manage_keys: true });
  await addOwner(a, id, { id: `${id}-user`, manages_tenant: true });
  const key = await addKey(a, id, { name: `${id}-key`, owner: `${id}-user` });
  const token = await a.must('POST /tyk/v1/tokens', { name: `${id}-token`, role: 'admin', tenant: id });
  const { link } = await a.must(`POST /tyk/v1/tenants/${id}/owners/${id}-user/sign-in-link`);
  const { session } = (await a.send(`POST ${new URL(link).pathname}`)).json;
  return { id, key, token, session, spare: await addKey(a, id) };
}

const cluster = sharedCluster({ nodes: 3, conf: { self_service: { enabled: true } } });

beforeAll(async () => {
  [a, b, c] = cluster().nodes;
  [victim, intruder] = [await populate(cluster(), 'victim'), await populate(cluster(), 'intruder')];
  const { paths } = await a.must('GET /tyk/openapi.json');
  operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, path, method: method.toUpperCase() })),
  );
});

/** Every way to fill in a path with the victim's objects, with the fields of a body that name them too. */
function attemptsAt({ method, path, requestBody }) {
  const values = {
    tenant: ['victim', 'intruder'],
    owner: ['victim-user'],
    other: [victim.key.id, victim.token.id, 'victim-api', 'victim-plan', 'victim'],
  };
  const paths = path
    .split('/')
    .map((segment) => (segment.startsWith('{') ? (values[segment.slice(1, -1)] ?? values.other) : [segment]))
    .reduce((starts, choices) => starts.flatMap((start) => choices.map((choice) => `${start}/${choice}`)));
  const { properties = {}, required = [] } = requestBody?.content['application/json']?.schema ?? {};
  const plain = { name: 'taken', id: 'taken', role: 'admin', key: victim.key.key };
  const least = Object.fromEntries(required.map((name) => [name, plain[name]]));
  const foreign = {
    tenant: 'victim',
    owner: 'victim-user',
    plan: 'victim-plan',
    apis: ['victim-api'],
    members: ['victim-user'],
  };
  const naming = Object.entries(foreign).flatMap(([name, value]) =>
    name in properties ? [{ ...least, [name]: value }] : [],
  );
  const queries =
    method === 'GET'
      ? ['', '?tenant=victim', '?owner=victim-user', `?object=${victim.key.id}`, '?id=victim&name=victim']
      : [''];
  return paths.flatMap((filled) => [
    ...queries.map((query) => ({ line: `${method} ${filled}${query}`, body: requestBody && least })),
    ...naming.map((body) => ({ line: `${method} ${filled}`, body, isForeign: true })),
  ]);
}

const stateOfVictim = () =>
  Promise.all(
    [
      'tenants/victim',
      'tenants/victim/owners',
      'keys?tenant=victim&include_revoked=1',
      `tokens/${victim.token.id}`,
      'plans/victim-plan',
      'audit?tenant=victim',
    ].map((path) => c.must(`GET /tyk/v1/${path}`)),
  );

it("lets no token, session or key of one tenant see or change another's objects", async () => {
  const before = await stateOfVictim();
  const callers = {
    token: [intruder.token.token, undefined],
    key: [intruder.spare.key, 'selfService'],
    session: [intruder.session, 'selfService'],
  };
  const faults = [];
  let tried = 0;
  for (const [caller, [credential, scheme]] of Object.entries(callers)) {
    const fitting = operations.filter(
      ({ security, operationId }) => operationId !== 'signOut' && (scheme ? security?.[0]?.[scheme] : !security),
    );
    for (const operation of fitting) {
      for (const { line, body, isForeign } of attemptsAt(operation)) {
        const response = await b.send(line, { body, headers: bearer(credential) });
        const namesObject =
          /victim|\b[1-9A-Za-z]{8}\b/.test(line.split('?')[0].replace(/intruder/, '')) && operation.path.includes('{');
        const isRefused = response.status >= 400 && response.status < 500 && response.status !== 401;
        const leaks = response.status < 300 && (/victim/.test(response.text) || response.text.includes(victim.key.id));
        const isOwn = line.includes('/intruder') && !line.includes('victim');
        const mustRefuse = isForeign || (namesObject && !isOwn) || operation['x-conclave-tenant-aware'] === false;
        if (leaks || (mustRefuse && !isRefused) || response.status >= 500)
          faults.push(`${caller}: ${line} ${JSON.stringify(body)}: ${outcomeOf(response)}`);
        tried++;
      }
    }
  }
  expect(faults).toEqual([]);
  expect(tried).toBeGreaterThan(operations.length);
  expect(await stateOfVictim()).toEqual(before);
});

it("responds for another tenant's key as for one that does not exist", async () => {
  const ask = (id) => asToken(b, intruder.token.token)(`GET /tyk/v1/keys/${id}`);
  const [foreign, absent] = [await ask(victim.key.id), await ask('11111111')];
  expect([foreign.status, foreign.text]).toEqual([404, absent.text]);
  expect((await ask(intruder.key.id)).status).toBe(200);
});

it('holds every route to its role', async () => {
  const ranks = ['viewer', 'key_manager', 'admin'];
  for (const role of ranks.slice(0, 2)) {
    const { token } = await a.must('POST /tyk/v1/tokens', { name: role, role });
    const above = operations.filter((operation) => ranks.indexOf(operation['x-conclave-role']) > ranks.indexOf(role));
    const responses = await Promise.all(
      above.map(({ method, path }) => asToken(b, token)(`${method} ${path.replace(/[{}]/g, '')}`)),
    );
    expect(new Set(responses.map(outcomeOf))).toEqual(new Set(['403 admin_forbidden']));
  }
  const viewersWrites = operations.filter(
    (operation) => operation.method !== 'GET' && operation['x-conclave-role'] === 'viewer',
  );
  expect(viewersWrites.map(({ operationId }) => operationId)).toEqual([
    'verifyKey',
    'countDependents',
    'startSession',
    'endSession',
  ]);
});
