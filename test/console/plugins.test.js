// Plugins in the console: their section, and what the other pages say of them.
import { expect, it } from 'vitest';
import { asToken } from '../keys/support.js';
import { commandOf } from '../support/command.js';
import { reservePort } from '../support/ports.js';
import { until } from '../support/wait.js';
import {
  a,
  cluster,
  go,
  hasRows,
  isSound,
  MARKUP,
  openConsole,
  PHONE,
  page,
  retype,
  rowsOf,
  useConsole,
  visit,
} from './fixture.js';

useConsole({ conf: { plugins: { enabled: true } } });

const ON = { plugins: { enabled: true } };
const SCHEMA = { type: 'object', properties: { text: { type: 'string' } }, additionalProperties: false };
const responding = (text) => `{ request: () => new Response('${text}') }`;
const NAMING = `{ authenticate(ctx) {
  const id = ctx.request.headers.get('x-user');
  if (id) return { id, tenant: ctx.request.headers.get('x-tenant') ?? undefined };
} }`;

const api = (id, fields) => ({
  kind: 'api',
  id,
  path: `/${id}`,
  upstream: cluster.upstream.url,
  auth: 'none',
  ...fields,
});
const addApi = (id, fields) => a.must('POST /tyk/v1/apis', api(id, fields));
const tokenOf = async (role, tenant) => (await a.must('POST /tyk/v1/tokens', { name: role, role, tenant })).token;
const dialog = () => page.getByRole('dialog');
const textsOf = async (table) => (await rowsOf(table).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
const problems = () => page.getByRole('list', { name: 'Problems' });

/** Applies the plugin from a file, as a user does. */
async function addPlugin(name, hooks = '{ request() {} }', node = a) {
  const source = `export default definePlugin(() => (${hooks}), { schema: ${JSON.stringify(SCHEMA)} });`;
  node.write(`${name}/plugins/${name}.ts`, `import { definePlugin } from 'conclave/plugin';\n${source}\n`);
  await commandOf(node).must(`apply ${name}`);
}

async function isSoundAtBothWidths() {
  const usual = page.viewportSize();
  for (const size of [PHONE, usual]) {
    await page.setViewportSize(size);
    await isSound();
  }
}

async function sendTrial(fields = {}) {
  await page.enter(fields);
  await Promise.all([page.waitForResponse('**/tyk/v1/trial'), page.button('Send').click()]);
}

it('says how to make a plugin, lists plugins, and links them and their APIs', async () => {
  await openConsole();
  await visit('plugins');
  await page.sees('conclave plugins new NAME');
  await isSoundAtBothWidths();
  await addPlugin('stamp');
  await addPlugin('spare');
  await addApi('shop', { plugins: ['stamp'] });
  await addApi('blog', { routes: [{ match: '/feed', plugins: [{ name: 'stamp' }] }] });
  await page.reload();
  await hasRows('Plugins', 2);
  const [, { digest }] = (await a.must('GET /tyk/v1/plugins')).items;
  expect(await textsOf('Plugins')).toEqual([
    expect.stringMatching(/^spare No API /),
    expect.stringMatching(`^stamp blog shop [\\d.]+ (B|KiB) ${digest} .* by the admin secret$`),
  ]);
  expect(await page.getByText('Plugins are off').count()).toBe(0);
  await isSoundAtBothWidths();
  await page.enter({ Search: 'blog' });
  await hasRows('Plugins', 1);
  await page.link('blog').click();
  await page.getByRole('heading', { name: 'blog' }).waitFor();
  await page.getByLabel('Listen path', { exact: true }).waitFor();
  await isSoundAtBothWidths();
  await page.link('stamp').click();
  await page.getByRole('heading', { name: 'stamp' }).waitFor();
  await page.link('shop').waitFor();
});

it('rolls a plugin back, deletes it only once it is unused, restores it, and audits each step', async () => {
  await openConsole();
  await addPlugin('greet', responding('first'));
  await addPlugin('greet', responding('second'));
  await addApi('welcome', { plugins: ['greet'] });
  await visit('plugins/greet');
  await page.link('welcome').waitFor();
  await isSoundAtBothWidths();
  await page.button('Compare and roll back').click();
  await isSoundAtBothWidths();
  await page.button('Roll back').click();
  await hasRows('History', 3);
  expect((await a.send('GET /welcome')).text).toBe('first');

  await page.button('Delete').click();
  await dialog().getByRole('link', { name: 'welcome' }).waitFor();
  await page.button('Delete plugin').click();
  await page.sees('The plugin cannot be deleted while APIs use it');
  await isSoundAtBothWidths();
  await a.must('DELETE /tyk/v1/apis/welcome');
  await page.button('Delete plugin').click();
  await page.sees('No plugins yet');
  await page.getByLabel('Show').selectOption('deleted');
  await page.link('greet').click();
  await page.sees('This plugin has been deleted');
  await isSoundAtBothWidths();
  await page.button('Restore').click();
  await dialog().getByRole('button', { name: 'Restore' }).click();
  await page.sees('No API');

  await page.goto(`${page.url().split('#')[0]}#/audit?object=greet`);
  await page.getByLabel('Action').selectOption({ label: 'Plugin: any' });
  await hasRows('Audit log', 5);
  expect(await rowsOf('Audit log').locator('strong').allInnerTexts()).toEqual(
    ['rolled back', 'deleted', 'rolled back', 'changed', 'created'].map((verb) => `Plugin ${verb}`),
  );
  await isSoundAtBothWidths();
  await page.link('greet').first().click();
  await page.getByRole('heading', { name: 'greet' }).waitFor();
});

it.each(['viewer', 'key_manager'])('offers a %s no write', async (role) => {
  await openConsole();
  await addPlugin(role, responding('first'));
  await addPlugin(role, responding('second'));
  await visit(`plugins/${role}`, await tokenOf(role));
  await page.sees('No API');
  await page.button('Compare').click();
  await dialog().getByText('digest').first().waitFor();
  const writes = page.getByRole('button', { name: /Delete|Restore|roll back/i, includeHidden: true });
  expect(await writes.count()).toBe(0);
  await a.must(`DELETE /tyk/v1/plugins/${role}`);
  await page.reload();
  await page.sees('This plugin has been deleted');
  expect(await writes.count()).toBe(0);
});

it("shows a tenant's admin no plugin, in a section, a search or the audit log", async () => {
  await openConsole();
  await addPlugin('private');
  await a.must('POST /tyk/v1/tenants', { id: 'acme' });
  const token = await tokenOf('admin', 'acme');
  await visit('plugins/private', token);
  await page.sees('is not open to you');
  expect(await page.link('Plugins').count()).toBe(0);
  const asTenant = asToken(a, token);
  expect((await asTenant('GET /tyk/v1/search?search=private')).json.items).toEqual([]);
  expect((await asTenant('DELETE /tyk/v1/plugins/private')).status).toBe(403);
  expect((await asTenant('GET /tyk/v1/audit?outcome=denied')).json.items).toMatchObject([
    { attempted: 'plugin.delete', object: '', object_name: null },
  ]);
});

it('finds a plugin by a part of its name, and names it in the audit log, also once it is deleted', async () => {
  await openConsole();
  await addPlugin('mask-fields');
  await addPlugin('mask-old');
  await a.must('DELETE /tyk/v1/plugins/mask-old');
  expect((await a.must('GET /tyk/v1/search?search=MASK')).items).toMatchObject([
    { kind: 'plugin', id: 'mask-fields', deleted: false },
    { kind: 'plugin', id: 'mask-old', deleted: true },
  ]);
  expect((await a.must('GET /tyk/v1/audit?action=plugin.create&search=mask')).items).toMatchObject([
    { object_name: 'mask-old', object_deleted: true },
    { object_name: 'mask-fields', object_deleted: false },
  ]);
  await visit();
  await page.getByLabel('Find anything').fill('mask-f');
  await page.getByRole('option', { name: /mask-fields/ }).click();
  await page.getByRole('heading', { name: 'mask-fields' }).waitFor();
});

it('names a node that has plugins off, with the problem there, and marks the lists of plugins in the editor', async () => {
  await openConsole({ nodes: 1 });
  const on = await cluster.addNode({ conf: { ...ON, control_api_port: await reservePort() } });
  await addPlugin('stamp', undefined, on);
  await on.must('POST /tyk/v1/apis', api('shop', { plugins: ['stamp'] }));
  await visit('plugins');
  await page.sees(`Plugins are off on the node ${a.id}.`);
  await page.sees('Cannot run');
  expect((await a.send('GET /shop')).status).toBe(503);
  await isSoundAtBothWidths();
  await page.link('stamp').click();
  await page.sees('It cannot run');
  await isSoundAtBothWidths();
  await page.link('shop').click();
  await page.link('Editor').click();
  await retype(
    `kind: api\nid: shop\npath: /shop\nupstream: ${cluster.upstream.url}\nroutes:\n  - match: /a\n    plugins: [stamp]`,
  );
  await problems().getByText('Line 7: routes[0].plugins: Plugins are off on this node').waitFor();
});

it('marks a bad config at its line in the editor, and at no field of the form', async () => {
  await openConsole();
  await addPlugin('stamp');
  await addApi('shop');
  await visit('apis/shop/editor');
  const start = `kind: api\nid: shop\npath: /shop\nupstream: ${cluster.upstream.url}\n`;
  await retype(`${start}plugins:\n  - name: stamp\n    config:\n      text: 5`);
  await problems().getByText('Line 8: plugins[0].config.text: must be').waitFor();
  await retype(`${start}plugins:\n  - stamp\n  - stump`);
  await problems()
    .getByText(/Line 7: .*did you mean stamp/)
    .waitFor();
  await retype(`${start}routes:\n  - match: /a\n    plugins:\n      - name: stamp\n        config: { text: 5 }`);
  await problems().getByText('Line 9: routes[0].plugins[0].config.text').waitFor();
  await page.link('Settings').click();
  await page.getByLabel('Route 1 match').waitFor();
  await page.button('Review changes').click();
  await page.getByRole('alert').getByText('routes[0].plugins[0].config.text').waitFor();
});

it("shows each hook of a debug request with its time and result, and a plugin's error as text", async () => {
  await openConsole();
  await addPlugin('who', NAMING);
  await addPlugin('my_stamp', '{ request() {}, transform() {}, response() {} }');
  await addPlugin('broken', `{ request() { throw new Error('${MARKUP}'); } }`);
  const plugins = ['who', 'my_stamp', { name: 'broken', on_error: 'skip' }];
  const routes = [
    { match: '/strict', plugins: ['who', 'broken'] },
    { name: 'keyed', match: '/keyed', auth: 'key' },
  ];
  await addApi('shop', { auth: 'plugin', plugins, routes });
  await visit('apis/shop/try');
  await page.sees('A plugin identifies the caller');
  expect(await page.getByLabel('Credential').locator('option').first().innerText()).toBe("A plugin's own check");
  expect(await page.getByRole('textbox', { name: /plugin/ }).count()).toBe(0);
  await sendTrial({ Headers: 'X-User: ann' });
  await hasRows('Plugin hooks', 5);
  expect((await textsOf('Plugin hooks')).map((row) => row.replace(/[\d.]+ m?s\b/, 'TIME'))).toEqual([
    'my_stamp request TIME Passed',
    expect.stringMatching(/^broken request Error: <img .* TIME Skipped$/),
    'who authenticate TIME Passed',
    'my_stamp transform TIME Passed',
    'my_stamp response TIME Passed',
  ]);
  const stages = page.getByRole('list', { name: 'Stages' });
  expect(await stages.getByText('Plugin my_stamp').count()).toBe(2);
  await stages.getByText('Plugin setup').waitFor();
  await isSoundAtBothWidths();
  await sendTrial({ Path: '/shop/strict' });
  await page.sees('Failed at: Plugin broken.');
  expect(await textsOf('Plugin hooks')).toEqual([expect.stringContaining(`broken request Error: ${MARKUP}`)]);
  await rowsOf('Plugin hooks').getByText('Failed').waitFor();
  expect(await page.locator('main img').count()).toBe(0);
  await isSoundAtBothWidths();
});

it('ranks the callers whom a plugin names as text, with no link to a key', async () => {
  await openConsole();
  await addPlugin('who', NAMING);
  await addApi('named', { auth: 'plugin', plugins: ['who'] });
  await a.respondsWith('GET /named', 200, { headers: { 'x-user': MARKUP } });
  await a.respondsWith('GET /named', 200, { headers: { 'x-user': 'ann', 'x-tenant': 'acme' } });
  await until(
    'both are counted',
    async () => (await a.must('GET /tyk/analytics?api=named&group_by=key')).groups.key.length === 2,
  );
  await visit('traffic?api=named');
  await hasRows('Top keys', 2);
  const names = rowsOf('Top keys').locator('td:first-child');
  expect((await names.allInnerTexts()).sort()).toEqual(['plugin/acme:ann', `plugin:${MARKUP}`]);
  expect(await names.locator('a, img').count()).toBe(0);
  await page.link('Only this: plugin/acme:ann').click();
  await hasRows('Top keys', 1);
  await go('Plugins');
  await hasRows('Plugins', 1);
});
