// Forms, the editor, and writes that must overwrite nothing.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { addKey, use } from '../keys/support.js';
import { session } from '../support/cluster.js';
import { request } from '../support/http.js';
import { until } from '../support/wait.js';
import {
  a,
  addShop,
  cluster,
  go,
  hasRows,
  isSound,
  openConsole,
  PHONE,
  page,
  retype,
  rowsOf,
  takeKey,
  useConsole,
  visit,
} from './fixture.js';
import { holding, losing } from './network.js';

useConsole();

const own = (id, fields) => ({ kind: 'api', id, path: `/${id}`, upstream: cluster.upstream.url, ...fields });
const stored = async (id, list = 'apis') => (await a.must(`GET /tyk/v1/${list}/${id}/history`)).items[0].document;
const editorText = () => page.getByRole('textbox', { name: 'Definition' }).innerText();
const errorAt = async (label) => {
  const field = page.getByLabel(label, { exact: true }).and(page.locator('[aria-invalid="true"]'));
  return page.locator(`[id="${await field.getAttribute('id')}-error"]`).innerText();
};

async function save(action = 'Save') {
  await page.button('Review changes').click();
  await page.button(action).click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

it("leads through the first steps, with the forms' defaults, to a curl line that works", async () => {
  await openConsole();
  await visit();
  for (const [step, fields, action] of [
    ['Add an API', { Name: "Ada's orders", 'Upstream URL': cluster.upstream.url }, 'Create API'],
    ['Add a tenant', { Name: 'Acme' }, 'Create tenant'],
    ['Make a key', { Name: 'First' }, 'Create key'],
  ]) {
    await page.button(step).click();
    await page.enter(fields);
    if (step === 'Make a key')
      await until(
        'the only tenant is filled in',
        async () => (await page.getByLabel('Tenant', { exact: true }).inputValue()) === 'Acme',
      );
    await page.button(action).click();
  }
  const lineIn = (scope) => scope.getByRole('group', { name: 'Try it' }).locator('code').innerText();
  const run = async (line, env) =>
    (await promisify(execFile)('sh', ['-c', line], { env: { PATH: process.env.PATH, ...env } })).stdout;
  const whole = await lineIn(page.getByRole('dialog'));
  const KEY = await takeKey();
  const withVariable = await lineIn(page);
  expect(await page.getByText('Done', { exact: true }).count()).toBe(3);
  await isSound();
  for (const output of [await run(whole), await run(withVariable, { KEY })]) expect(output).toMatch(/^HTTP\/1.1 200/);
  expect(await stored('ada-s-orders')).toEqual(own('ada-s-orders', { name: "Ada's orders", shared: true }));
  await page.getByText('First steps').waitFor({ state: 'detached' });
});

it('edits targets, weights and routes, and keeps all that the form does not show', async () => {
  await openConsole();
  const { url } = cluster.upstream;
  const routes = [{ match: { headers: { 'x-beta': '1' } }, cache: true }];
  await a.must(
    'POST /tyk/v1/apis',
    own('shop', { auth: 'none', upstream: { url, retry: true }, compress: true, routes }),
  );
  await visit('apis/shop');
  await page.sees('Also set, and changed in the editor: compress');
  await page.button('Add a target').click();
  await page.button('Add a route').click();
  await page.enter({
    'Upstream URL 2': `${url}/canary`,
    Weight: '9',
    'Weight 2': 'heavy',
    'Route 2 match': 'DELETE /users/{id}',
    Timeout: 'soon',
  });
  await page.getByLabel('Route 2 access').selectOption('denied');
  await page.button('Move route 2 up').click();
  await page.button('Review changes').click();
  expect([await errorAt('Weight 2'), await errorAt('Timeout')]).toEqual([
    expect.stringMatching(/^Weight 2 must be a /),
    expect.stringMatching(/^Timeout must be a duration/),
  ]);
  await page.enter({ 'Weight 2': '1', Timeout: '' });
  await page.sees('90%');
  await page.setViewportSize(PHONE);
  await isSound();
  await save();
  expect(await stored('shop')).toEqual(
    own('shop', {
      auth: 'none',
      upstream: {
        retry: true,
        targets: [
          { url, weight: 9 },
          { url: `${url}/canary`, weight: 1 },
        ],
      },
      compress: true,
      routes: [{ match: 'DELETE /users/{id}', deny: true }, ...routes],
    }),
  );
  await a.respondsWith('DELETE /shop/users/7', 403);
});

it('says what a rate lets through, and offers a fixed window', async () => {
  await openConsole();
  await visit('plans');
  await page.button('New plan').click();
  await page.enter({ Name: 'Strict', 'Rate limit': '0' });
  await page.button('Create plan').click();
  expect(await errorAt('Rate limit')).toBe('Rate limit must be at least 1');
  await page.enter({ 'Rate limit': '5' });
  await page.sees('up to 9 pass in the first minute');
  await page.getByLabel('Counted as').selectOption('Fixed window');
  await page.sees('At most 5 pass');
  await page.button('Create plan').click();
  await page.getByRole('heading', { name: 'Strict' }).waitFor();
  expect(await stored('strict', 'policies')).toEqual({
    kind: 'plan',
    id: 'strict',
    name: 'Strict',
    rate_limit: '5/min fixed',
  });
  await go('Plans');
  await page.sees('5 per minute, in a fixed window');
});

it('completes YAML from the schema, and marks unknown fields and names that are given twice', async () => {
  await openConsole();
  await a.must('POST /tyk/v1/apis', own('shop'));
  await visit('apis/shop/editor');
  await until('it is YAML', async () => (await editorText()).startsWith('kind: api\nid: shop'));
  await retype(`kind: api\nid: shop\npath: /shop\nupstream:\n  url: ${cluster.upstream.url}\n  `);
  await page.keyboard.type('bal');
  await page.getByRole('option', { name: 'balance' }).click();
  await page.keyboard.type('le');
  await page.getByRole('option', { name: 'least_requests' }).click();
  await save();
  expect((await stored('shop')).upstream.balance).toBe('least_requests');

  await retype(`${await editorText()}\npath: /other`);
  await page.sees(/Line \d+: path: is given twice/);
  await retype('kind: api\nid: shop\npath: /shop\nupstream: http://127.0.0.1:9\nalowed_ips: [10.0.0.1]');
  await page.sees('Line 5: alowed_ips: is unknown');
  await page.button('Review changes').click();
  await until('the problems have the focus', () =>
    page.evaluate(() => document.activeElement.ariaLabel === 'Problems'),
  );
  expect(await page.getByRole('dialog').count()).toBe(0);
});

it("marks what Tyk's format would ignore, and saves it only on purpose", async () => {
  await openConsole();
  const shop = cluster.api('shop');
  await a.must('POST /tyk/apis', shop);
  await visit('apis/shop/editor');
  await retype(JSON.stringify(shop).replace('{', '{"name": "Other",\n'));
  await page.sees('Line 2: name: is given twice');
  await retype({ ...shop, alowed_ips: ['10.0.0.1'] });
  await page.sees(/Line \d+: alowed_ips: .*allowed_ips.*\(warning\)/);
  expect(await page.locator('.cm-lintRange-warning').allInnerTexts()).toEqual(['"alowed_ips"']);
  await isSound();
  await page.button('Review changes').click();
  await page.getByRole('list', { name: 'Warnings' }).getByText('alowed_ips').waitFor();
  expect([await page.button('Save').count(), await page.button('Save anyway').count()]).toEqual([0, 1]);
});

it('opens a Tyk definition that the form cannot show whole in the editor only', async () => {
  await openConsole();
  const apis = {
    balanced: { proxy: { enable_load_balancing: true, target_list: [cluster.upstream.url] } },
    unlimited: { global_rate_limit: { rate: 5, per: 60, disabled: true } },
    spelt: { Use_Keyless: true },
  };
  for (const [id, patch] of Object.entries(apis)) await a.must('POST /tyk/apis', cluster.api(id, patch));
  const access_rights = { spelt: { api_id: 'spelt' } };
  await a.must('POST /tyk/policies', {
    id: 'part',
    active: true,
    rate: 5,
    per: 1,
    partitions: { rate_limit: true },
    access_rights,
  });
  await visit('apis');
  await rowsOf('APIs').filter({ hasText: 'spelt' }).getByText('Open', { exact: true }).waitFor();
  for (const place of [...Object.keys(apis).map((id) => `apis/${id}`), 'plans/part']) {
    await page.evaluate((hash) => location.assign(hash), `#/${place}/settings`);
    await page.getByRole('heading', { name: place.split('/')[1] }).waitFor();
    await page.sees('has settings that the form cannot show');
    expect(await page.link('Settings').count()).toBe(0);
  }
});

it("changes only the edited field of a simple Tyk policy, in Tyk's format", async () => {
  await openConsole();
  await addShop();
  const before = await stored('gold', 'policies');
  await visit('plans/gold');
  await page.enter({ Name: 'Golden' });
  await page.getByLabel('shop').check();
  await save();
  expect(await stored('gold', 'policies')).toEqual({
    ...before,
    name: 'Golden',
    access_rights: { shop: { api_id: 'shop' } },
  });
});

it('keeps unsaved settings through tabs and pages, and shares them with the editor', async () => {
  await openConsole();
  await a.must('POST /tyk/v1/apis', own('shop'));
  await visit('apis/shop');
  await page.enter({ Name: 'Mine' });
  await page.link('History').click();
  await page.link('Editor').click();
  await until('the editor has it', async () => (await editorText()).includes('name: Mine'));
  await retype(`${await editorText()}\ntimeout: 5s`);
  await go('Keys');
  await page.link('the API shop').click();
  await page.link('Settings').click();
  expect([
    await page.getByLabel('Name', { exact: true }).inputValue(),
    await page.getByLabel('Timeout').inputValue(),
  ]).toEqual(['Mine', '5s']);
  await page.link('Editor').click();
  await until('the editor has it', async () => (await editorText()).includes('name: Mine'));
  await page.button('Discard').click();
  await page.button('Discard changes').click();
  await until('it is gone', async () => !(await editorText()).includes('Mine'));
});

it("names who saved first, and puts one's own changes on top of theirs", async () => {
  await openConsole();
  await a.must('POST /tyk/v1/apis', own('shop'));
  const { id, token } = await a.must('POST /tyk/v1/tokens', { name: 'Deploy bot', role: 'admin' });
  await visit('apis/shop');
  await page.enter({ Name: 'Mine' });
  const theirs = own('shop', { timeout: '9s' });
  await request(a.adminPort, 'PUT /tyk/v1/apis/shop', { body: theirs, headers: { authorization: `Bearer ${token}` } });
  await a.must(`DELETE /tyk/v1/tokens/${id}`);
  await page.button('Review changes').click();
  await page.button('Save').click();
  await page.sees(/Nothing was saved, since revision \d+ was saved by Deploy bot/);
  expect(await stored('shop')).toEqual(theirs);
  await page.button('Save').click();
  await page.getByRole('heading', { name: 'Mine' }).waitFor();
  expect(await stored('shop')).toEqual({ ...theirs, name: 'Mine' });
  await page.link('History').click();
  await rowsOf('History').getByText('Deploy bot').waitFor();
});

it('cannot be cancelled while a save is under way, and blames nobody when its response is lost', async () => {
  await openConsole();
  await a.must('POST /tyk/v1/apis', own('shop'));
  await visit('apis/shop');
  await page.enter({ Name: 'Slow' });
  const held = await holding(page, 'PUT', '/tyk/v1/apis/shop');
  await page.button('Review changes').click();
  await page.button('Save').click();
  await held.reached;
  await page.button('Cancel').click({ force: true });
  for (const _ of [1, 2, 3]) await page.keyboard.press('Escape');
  expect([await page.getByRole('dialog').isVisible(), await page.button('Close').count()]).toEqual([true, 0]);
  held.release();
  await page.getByRole('heading', { name: 'Slow' }).waitFor();

  await page.enter({ Name: 'Lost' });
  await losing(page, 'PUT', '/tyk/v1/apis/shop');
  await save();
  await page.getByRole('heading', { name: 'Lost' }).waitFor();

  // Here the check of what became of it fails too, and the user types on.
  await page.enter({ Name: 'Lost twice' });
  await losing(page, 'PUT', '/tyk/v1/apis/shop');
  await losing(page, 'GET', '/tyk/v1/apis/shop/history');
  await page.button('Review changes').click();
  await page.button('Save').click();
  await page.sees('may or may not have been made');
  await page.button('Cancel').click();
  await page.enter({ Name: 'Last' });
  await save();
  expect((await stored('shop')).name).toBe('Last');
});

it('creates an API while another is being created, and never replaces one', async () => {
  await openConsole();
  await visit('apis');
  await page.button('New API').click();
  await page.enter({ Name: 'Mine', 'Upstream URL': cluster.upstream.url });
  const held = await holding(page, 'PUT', '/tyk/v1/apis/mine');
  await page.button('Create API').click();
  await held.reached;
  await a.must('POST /tyk/v1/apis', own('theirs'));
  held.release();
  await page.getByRole('heading', { name: 'Mine' }).waitFor();

  await go('Plans');
  await page.button('New plan').click();
  await page.enter({ Name: 'Twin', Quota: '1' });
  const late = await holding(page, 'PUT', '/tyk/v1/plans/twin/document');
  await page.button('Create plan').click();
  await late.reached;
  await a.must('POST /tyk/v1/plans', { id: 'twin', max_keys: 7 });
  late.release();
  expect(await errorAt('Id')).toMatch(/^A plan with this id already exists/);
  expect(await a.must('GET /tyk/v1/plans/twin')).toMatchObject({ max_keys: 7, quota: null });
});

it('counts and links what a deletion breaks, marks those keys, and restores what was deleted', async () => {
  await openConsole();
  await addShop();
  await a.must('POST /tyk/v1/plans', { id: 'gold', name: 'Gold', apis: ['shop'] });
  const { key } = await addKey(a, 'acme', { name: 'Server' });
  await a.must('POST /tyk/keys', session(['shop'], { alias: 'Legacy' }));
  const dependents = () => page.getByRole('list', { name: 'Dependents' }).innerText();
  for (const [list, id, noun, counts, status] of [
    [
      'APIs',
      'shop',
      'API',
      /1 key, of which 1 can open no other API.*Server.*1 Tyk key.*Legacy.*1 plan.*Gold/s,
      'Opens no API',
    ],
    ['Plans', 'gold', 'plan', /1 key.*Server.*1 tenant.*Acme/s, 'Plan deleted'],
  ]) {
    if (list === 'APIs') await visit('apis/shop');
    else await page.evaluate(() => location.assign('#/plans/gold'));
    await page.button('Delete').click();
    await page.link('1 key').waitFor();
    expect(await dependents()).toMatch(counts);
    await isSound();
    await page.button(`Delete ${noun}`).click();
    await page.getByLabel('Show').selectOption('Deleted');
    await rowsOf(`Deleted ${noun}s`).first().getByRole('link').click();
    await page.link('1 key').click();
    await hasRows('Keys', 1);
    await rowsOf('Keys').getByText(status).waitFor();
    await page.goBack();
    await page.button('Restore').click();
    await page.getByRole('dialog').getByRole('button', { name: 'Restore' }).click();
    await page.button('Delete').waitFor();
    expect([id, await use(a, key)]).toEqual([id, 200]);
  }
});

it('does not restore a deleted API over a new one with its id', async () => {
  await openConsole();
  await a.must('POST /tyk/v1/apis', own('shop', { name: 'Old' }));
  await a.must('DELETE /tyk/v1/apis/shop');
  await visit('apis/shop');
  await page.button('Restore').click();
  await a.must('POST /tyk/v1/apis', own('shop', { name: 'New' }));
  await page.getByRole('dialog').getByRole('button', { name: 'Restore' }).click();
  await page.sees('Nothing was changed, since another API with this id was made');
  expect((await stored('shop')).name).toBe('New');
});

it("keeps an API's tenant while the box holds a name that is no tenant's", async () => {
  await openConsole();
  await a.must('POST /tyk/v1/apply', { apis: [own('shop', { tenant: 'acme' })], tenants: [{ id: 'acme' }] });
  await visit('apis/shop');
  await page.enter({ Name: 'Mine', Tenant: 'acmex' });
  await page.getByLabel('Name', { exact: true }).press('Enter');
  expect(await errorAt('Tenant')).toBe('No tenant has this name or id');
  await page.link('Editor').click();
  await save();
  expect(await stored('shop')).toEqual(own('shop', { name: 'Mine', tenant: 'acme' }));
});

it('merges no draft into another API that has taken its id, and warns before an id is used again', async () => {
  await openConsole();
  await a.must('POST /tyk/v1/apply', { apis: [own('shop')], policies: [{ kind: 'plan', id: 'gold', apis: ['shop'] }] });
  await visit('apis/shop');
  await page.enter({ Name: 'Mine' });
  await a.must('DELETE /tyk/v1/apis/shop');
  await a.must('POST /tyk/v1/apis', own('shop', { path: '/theirs' }));
  await page.button('Review and save').click();
  await page.button('Save').click();
  await page.sees('has made another with its id');
  await page.button('Cancel').click();

  await page.button('Delete').click();
  await a.must('DELETE /tyk/v1/apis/shop');
  await page.button('Delete API').click();
  await page.button('New API').click();
  await page.enter({ Name: 'Shop', 'Upstream URL': cluster.upstream.url });
  await page.button('Create API').click();
  expect(await errorAt('Id')).toMatch(/^A deleted API had this id.*1 plan/);
});

it('trims what is pasted, shares an API again when its tenant is taken away, and lets no box overlap', async () => {
  await openConsole();
  const apis = ['shop', ...'abcdefghijklmnopqrstuvwxyz'].map((id) =>
    own(id, { name: `${id} ${'long name '.repeat(6)}`.trim(), shared: true }),
  );
  await a.must('POST /tyk/v1/apply', { apis, tenants: [{ id: 'acme', name: 'Acme' }] });
  await visit('apis/shop');
  const isShared = () => page.getByLabel("Every tenant's keys may use it").isChecked();
  await page.enter({ 'Listen path': ' /one ', Tenant: 'Acme (acme)' });
  await until('it is unshared', async () => !(await isShared()));
  await page.enter({ Tenant: '', Name: '' });
  await page.keyboard.type('Two words ');
  await save();
  expect(await stored('shop')).toEqual(own('shop', { name: 'Two words', path: '/one', shared: true }));

  await go('Plans');
  await page.button('New plan').click();
  await page.getByLabel('Filter APIs').waitFor();
  const boxes = await page
    .locator('.checks label')
    .evaluateAll((all) => all.map((box) => box.scrollHeight - box.clientHeight));
  expect(boxes).toEqual(Array(27).fill(0));
});

it('begins further changes from what it saved, while the history is still being read', async () => {
  await openConsole();
  await a.must('PUT /tyk/v1/plans/quick', { quota: { max: 1, calendar_month: true } });
  await visit('plans/quick');
  await page.enter({ Name: 'Quick' });
  await page.route('**/plans/quick/history*', () => {});
  await save();
  await page.enter({ Quota: '2' });
  await save();
  expect(await a.must('GET /tyk/v1/plans/quick')).toMatchObject({ name: 'Quick', quota: { max: 2 } });
});
