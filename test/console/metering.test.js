import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { chat, modelApiOf } from '../support/models.js';
import { startProvider } from '../support/provider.js';
import { until } from '../support/wait.js';
import {
  a,
  cluster,
  go,
  hasRows,
  isSound,
  MARKUP,
  newPage,
  openConsole,
  PHONE,
  page,
  rowsOf,
  useConsole,
  visit,
} from './fixture.js';

useConsole();

const TERMS = {
  budgets: [
    { unit: 'tokens', max: 1000, period_seconds: 5400, grace: true },
    { unit: 'usd', max: 0.00003, calendar_month: true, soft: true },
  ],
  max_in_flight: 3,
  models: ['small'],
  thresholds: [],
};
const quota = { max: 1, calendar_month: true, soft: true };

const spendOn = (on) => on.getByRole('list', { name: 'Spend' });

async function saveDefinition() {
  await page.button('Review changes').first().click();
  await page.getByRole('dialog').getByRole('button', { name: /^Save/ }).click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

async function saveDialog(action = 'Save') {
  await page.getByRole('dialog').getByRole('button', { name: action, exact: true }).click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

it("shows spend, a request's cost and the month's use, also in the portal", async () => {
  await openConsole();
  await a.must('PUT /tyk/v1/apis/ai', modelApiOf(cluster.own(await startProvider())));
  await a.must('POST /tyk/v1/tenants', { id: 'spender', ...TERMS, thresholds: [50] });
  await a.must('POST /tyk/v1/tenants/spender/owners', { id: 'ada' });
  const { id, key } = await a.must('POST /tyk/v1/keys', { tenant: 'spender', name: 'App', quota });
  await chat(a, key);
  const request = await a.keeps((await chat(a, key, { stream: true })).headers['x-request-id']);
  await until('a threshold', async () => (await a.must('GET /tyk/v1/events?type=QuotaThreshold')).items.length > 0);

  await visit('cluster');
  await page.sees('became master');
  expect(await page.locator('.timeline').innerText()).not.toContain('undefined');

  await page.evaluate((hash) => (location.hash = hash), `#/keys?key=${id}`);
  await page.sees('$0.00001 over');
  expect(await page.getByRole('dialog').innerText()).toMatch(/2 of 1 per month, soft\s+1 over.*30 of 1,000 tokens/s);
  await isSound();

  await page.evaluate((hash) => (location.hash = hash), `#/requests?request=${request}`);
  await page.sees('First token');
  expect(await page.getByRole('dialog').innerText()).toMatch(/Model\s+small\s+Tokens\s+15.*Cost\s+\$0\.00002/s);
  await page.keyboard.press('Escape');

  await go('Usage');
  await page.getByLabel('Group by').selectOption('tenant,model');
  await page.getByRole('columnheader', { name: 'Model' }).waitFor();
  expect(await rowsOf('Usage').innerText()).toMatch(/spender\s+small\s+2\s+30.*\$0\.00004\s+1 request, \$0\.00001/s);
  await page.sees('The report is exact');
  const [download] = await Promise.all([page.waitForEvent('download'), page.button('Download CSV').click()]);
  expect(readFileSync(await download.path(), 'utf8')).toMatch(/^month,tenant,model,.*,spender,small,2,30,0\.000040,/s);
  await isSound();
  await page.setViewportSize(PHONE);
  await isSound();

  const portal = await newPage({ viewport: PHONE });
  await portal.goto((await a.must('POST /tyk/v1/tenants/spender/owners/ada/sign-in-link', {})).link);
  await portal.button('Sign in').click();
  expect(await spendOn(portal).innerText()).toContain('$0.00004 of $0.00003 per month');
  await isSound(portal);
});

it('spreads a tenant, and then offers that no more', async () => {
  await openConsole();
  await a.must('POST /tyk/v1/tenants', { id: 'large' });
  await visit('tenants/large');
  await page.button('Edit').click();
  await page.getByLabel('Spread its').check();
  await page.button('Save').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await page.getByText('Spread', { exact: true }).waitFor();
  expect((await a.must('GET /tyk/v1/tenants/large')).spread).toBe(true);
  await page.button('Edit').click();
  await page.getByLabel('Disabled:').waitFor();
  expect(await page.getByLabel('Spread its').count()).toBe(0);
});

it('tops a tenant up once, though the response is lost and the button is pressed again', async () => {
  await openConsole();
  await a.must('POST /tyk/v1/tenants', { id: 'payer', ...TERMS });
  await visit('tenants/payer');
  await page.button('Top up').click();
  const submit = page.getByRole('dialog').getByRole('button', { name: 'Top up' });
  await page.enter({ Amount: '0.0000001', Reason: MARKUP });
  await submit.click();
  await page.sees('Amount must be dollars with at most 6 decimals');
  await isSound();

  await page.enter({ Amount: '12.5' });
  await page.route('**/top-up', (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await submit.click();
  await page.sees('may or may not have been made');
  await submit.dblclick();
  await page.sees('The credit is $12.50');
  await page.sees('$12.50 left of $12.50');
  await isSound();

  await page.evaluate(() => (location.hash = '#/audit?action=top_up'));
  await hasRows('Audit log', 1);
  expect(await rowsOf('Audit log').innerText()).toContain('Tenant topped up');
  await page.sees(`$12.50 of credit · Reason: ${MARKUP}`);
});

it('sets the terms of a tenant and a key, and keeps them when something else is saved', async () => {
  await openConsole();
  await a.must('POST /tyk/v1/tenants', { id: 'acme' });
  const { id } = await a.must('POST /tyk/v1/keys', { tenant: 'acme', name: 'App', quota, ...TERMS });
  await visit('tenants/acme');
  await page.button('Edit').click();
  await page.getByText('Budgets and models').click();
  await page.button('Add a budget').click();
  await page.enter({ 'Budget 1': '0.0000001', Thresholds: '50%, 90', 'Most in flight': '2' });
  await page.button('Save').click();
  await page.sees('Budget 1 must be dollars with at most 6 decimals');
  await isSound();
  await page.enter({ 'Budget 1': '20.5' });
  await saveDialog();
  expect(await a.must('GET /tyk/v1/tenants/acme')).toMatchObject({
    budgets: [{ unit: 'usd', max: 20.5, calendar_month: true }],
    thresholds: [50, 90],
    max_in_flight: 2,
    models: null,
  });

  await go('Keys');
  await page.button('App').click();
  await page.button('Edit').click();
  await page.enter({ Name: 'Renamed', Quota: '2', Models: '' });
  await page.setViewportSize(PHONE);
  await isSound();
  await saveDialog();
  expect(await a.must(`GET /tyk/v1/keys/${id}`)).toMatchObject({ ...TERMS, models: null, quota: { ...quota, max: 2 } });
});

it.each([
  ["Tyk's", undefined],
  ['our', { kind: 'plan', id: 'team' }],
])('keeps and changes the terms of a plan in %s format', async (_, document) => {
  await openConsole();
  if (document) await a.must('PUT /tyk/v1/plans/team/document', document);
  await a.must('PUT /tyk/v1/plans/team', { quota, ...TERMS });
  await visit('plans/team');
  await page.enter({ Name: 'Team', Quota: '2' });
  await saveDefinition();
  expect(await a.must('GET /tyk/v1/plans/team')).toMatchObject({ ...TERMS, quota: { ...quota, max: 2 } });

  await page.enter({ 'Budget 2': '0.25', 'Most in flight': '' });
  await page.getByLabel('Once used up').selectOption('Reject');
  await isSound();
  await saveDefinition();
  const plan = await a.must('GET /tyk/v1/plans/team');
  expect([plan.budgets, plan.max_in_flight, plan.quota]).toEqual([
    [TERMS.budgets[0], { ...TERMS.budgets[1], max: 0.25 }],
    null,
    { max: 2, calendar_month: true },
  ]);
});

it("keeps what an API's form does not show of its costs", async () => {
  await openConsole();
  const routes = [{ match: '/render', cost: { header: 'x-cost', max: 5 }, refund: ['429'] }, { match: '/export' }];
  const api = modelApiOf(cluster.upstream, { refund: true, routes });
  await a.must('PUT /tyk/v1/apis/ai', api);
  await visit('apis/ai');
  await page.enter({ Cost: '0', 'Route 1 timeout': '5s', 'Route 2 cost': '10' });
  await page.getByLabel('Protocol').selectOption('anthropic');
  await saveDefinition();
  expect((await a.must('GET /tyk/v1/apis/ai/history')).items[0].document).toEqual({
    ...api,
    protocol: 'anthropic',
    cost: 0,
    routes: [
      { ...routes[0], timeout: '5s' },
      { ...routes[1], cost: 10 },
    ],
  });
});
