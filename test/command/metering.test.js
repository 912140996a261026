import { expect, it } from 'vitest';
import { commandOf } from '../support/command.js';
import { startServer } from '../support/http.js';
import { chat, modelApiOf } from '../support/models.js';
import { startProvider } from '../support/provider.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

let provider;
const cluster = sharedCluster({ store: 'embedded', nodes: 1 }, async (started) => {
  provider = started.own(await startProvider());
  await started.nodes[0].must('PUT /tyk/v1/apis/ai', modelApiOf(provider));
});
const node = () => cluster().nodes[0];
const run = (words) => commandOf(node())(words);
const must = (words) => commandOf(node()).must(words);

const FLAGS = [
  ...['--budget', 'tokens=100_000/day grace', '--budget', 'usd=$0.000030/month soft'],
  ...'--max-in-flight 3 --models small,gpt-4o* --thresholds none'.split(' '),
];
const TERMS = {
  budgets: [
    { unit: 'tokens', max: 100_000, period_seconds: 86_400, grace: true },
    { unit: 'usd', max: 0.00003, calendar_month: true, soft: true },
  ],
  max_in_flight: 3,
  models: ['small', 'gpt-4o*'],
  thresholds: [],
};
const SOFT = ['--quota', '1/month soft'];
const quota = { max: 1, calendar_month: true, soft: true };

it.each([
  ["a plan in Tyk's format", 'plans', 'set', 'set', 'tyk', undefined],
  ['a plan in our format', 'plans', 'set', 'set', 'own', { kind: 'plan', id: 'own' }],
  ['a tenant', 'tenants', 'create', 'edit', 'terms', undefined],
])('sets, keeps, shows and clears the terms of %s', async (_, list, create, edit, id, document) => {
  if (document) await node().must(`PUT /tyk/v1/plans/${id}/document`, document);
  const isPlan = list === 'plans';
  await must([list, create, id, ...FLAGS, ...(isPlan ? SOFT : [])]);
  const { json } = await must(`${list} ${edit} ${id} --name Renamed --json`);
  expect(json).toMatchObject({ ...TERMS, ...(isPlan && { quota }) });
  expect((await must(`${list} get ${id}`)).stdout).toMatch(
    /budgets +tokens=100000\/day grace, usd=0\.00003\/month soft\nmax_in_flight +3\nmodels +small, gpt-4o\*\nthresholds +none\n/,
  );
  const cleared = await must(`${list} ${edit} ${id} --unset budgets,max-in-flight,models,thresholds --json`);
  expect(cleared.json).toMatchObject({ budgets: null, max_in_flight: null, models: null, thresholds: null });
});

it('imports the terms of keys from their columns', async () => {
  await node().must('POST /tyk/v1/tenants', { id: 'moved' });
  const row = `${'a'.repeat(64)},tokens=100000/day grace;usd=0.00003/month soft,small;gpt-4o*,none,1/month soft`;
  node().write('keys.csv', `hash,budgets,models,thresholds,quota\n${row}\n`);
  await must('keys import keys.csv --format sha256 --tenant moved --max-in-flight 3');
  expect((await node().must('GET /tyk/v1/keys?tenant=moved')).items).toMatchObject([{ ...TERMS, quota }]);
});

it('shows what a key has spent, in the key, its requests and the report', async () => {
  await node().must('POST /tyk/v1/tenants', { id: 'acme' });
  const { id, key } = (await must([...'keys create --tenant acme --name App --json'.split(' '), ...FLAGS, ...SOFT]))
    .json;
  await chat(node(), key);
  await node().keeps((await chat(node(), key)).headers['x-request-id']);
  await until('it is reported', async () => (await node().must('GET /tyk/v1/usage?tenant=acme')).total.tokens === 30);

  const [shown, requests, table, csv] = await Promise.all(
    [
      `keys get ${id}`,
      'requests list --tenant acme',
      `usage --by tenant,model --key-id ${key}`,
      'usage --by tenant,api --tenant acme --csv',
    ].map(must),
  );
  expect(shown.stdout).toMatch(/limits +1 over 1\/month soft\n/);
  expect(shown.stdout).toMatch(/tokens\/day +key +100,000 +30 +0 +99,970 /);
  expect(shown.stdout).toMatch(/usd\/month soft +key +\$0\.00003 +\$0\.00004 +\$0\.00 +\$0\.00001 over /);
  expect(requests.stdout).toMatch(/ small +15 +\$0\.00002\n/);
  expect(table.stdout).toMatch(/\nacme +small +2 +30 +\$0\.00004 .*\nTotal of \d{4}-\d\d +2 +30 +\$0\.00004 /);
  const own = await node().admin('GET /tyk/v1/usage?by=tenant,api&tenant=acme&format=csv');
  expect(csv.stdout).toBe(own.text);
});

it('says on standard error why a report may be short', async () => {
  await node().must('POST /tyk/v1/tenants', { id: 'slow' });
  const { key } = await node().must('POST /tyk/v1/keys', { tenant: 'slow', name: 'Slow', budgets: TERMS.budgets });
  let release;
  const held = new Promise((resolve) => (release = resolve));
  provider.decide = ({ body }) => (body.user === 'slow' ? held : {});
  const call = chat(node(), key, { user: 'slow' });
  await until('the gap is known', async () => (await node().must('GET /tyk/v1/usage')).may_be_short_by.tokens > 0);
  const { stdout, stderr } = await must('usage --tenant slow --csv').finally(release);
  await call;
  expect(stdout).toMatch(/^month,tenant,requests,[\w,]+\r\n$/);
  expect(stderr).toMatch(/not exact.* short by up to .*tokens, \$0\.\d+\.\n .* has requests that have not ended/);
});

it('tops up once, though a response is lost or a key is given again', async () => {
  await node().must('POST /tyk/v1/tenants', { id: 'paid', budgets: TERMS.budgets });
  const lossy = cluster().own(
    await startServer(async (request, response) => {
      const body = Buffer.concat(await request.toArray());
      const { method, url, headers } = request;
      if (method === 'GET') return response.writeHead(200, { 'cache-control': 'no-store' }).end('{}');
      await node().admin(`POST ${url}`, JSON.parse(body), { 'idempotency-key': headers['idempotency-key'] });
      response.destroy();
    }),
  );
  const topUp = 'tenants top-up paid --unit usd --amount';
  const failedOver = await must(`${topUp} 0.1 --url ${lossy.url},127.0.0.1:${node().adminPort}`);
  expect(failedOver.stdout).toBe('The tenant paid has the top-up of $0.10. Its credit is $0.10.\n');

  const lost = await run(`${topUp} 0.2 --url ${lossy.url}`);
  expect(lost.code).toBe(3);
  const again = await must(`${topUp} 0.2 ${/--idempotency-key [\w-]+/.exec(lost.stderr)[0]} --json`);
  expect(again.json.credit).toBe(0.3);
  await must(`${topUp} -0.000001 --reason mistake`);
  expect((await must('tenants get paid')).stdout).toMatch(/usd credit +tenant +\$0\.299999 +\$0\.00 /);
});

it.each([
  ['plans set p --budget usd=0.0000001/day', 'at most 6 decimals'],
  ['plans set p --budget tokens=1.5/day', 'a whole number of tokens'],
  ['plans set p --budget 20/month', 'such as tokens=100000/day'],
  ['plans set p --thresholds half', 'percentages such as'],
  ['tenants top-up acme --unit tokens --amount 0.5', '--amount: Expected a whole number of tokens'],
  ['usage --month 2026-13', 'such as 2026-12'],
  ['usage --by plan', 'any of tenant, api, key, model'],
  ['usage --key 4Fq7TzKd', 'filter with --key-id'],
  ['usage --csv --json', 'cannot be used with'],
])('rejects %s', async (words, message) => {
  expect(await run(words)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining(message) });
});
