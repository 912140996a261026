// Keys, tenants and people.
import { expect, it } from 'vitest';
import { addKey, addOwner, use } from '../keys/support.js';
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
  newPage,
  openConsole,
  page,
  rowsOf,
  takeKey,
  useConsole,
  visit,
} from './fixture.js';
import { holding, losing } from './network.js';

useConsole();

const DAY_MS = 86_400_000;
const keyOf = (id) => a.must(`GET /tyk/v1/keys/${id}`);
const closed = () => page.getByRole('dialog').waitFor({ state: 'detached' });

async function act(name, verb, confirm = `${verb} key`) {
  await page.button(name).first().click();
  await page.getByRole('dialog').getByRole('button', { name: verb, exact: true }).click();
  if (confirm) await page.getByRole('dialog').getByRole('button', { name: confirm, exact: true }).click();
}

async function startKey(name) {
  await page.button('New key').click();
  await page.enter({ Name: name, Tenant: 'ACME' });
}

async function openShop(place) {
  await openConsole();
  await addShop();
  if (place) await visit(place);
}

it('shows a new key despite Cancel, Escape and Back during a slow request', async () => {
  await openShop('tenants');
  await go('Keys');
  await startKey('Slow');
  const held = await holding(page, 'POST', '/tyk/v1/keys');
  await page.button('Create key').click();
  await held.reached;
  await page.button('Cancel').click({ force: true });
  await page.keyboard.press('Escape');
  await page.sees('cannot be taken back');
  await page.goBack();
  await page.getByRole('heading', { name: 'Tenants' }).waitFor();
  held.release();
  await page.sees('It will not be shown again');
  await page.goForward();
  const asked = page.waitForEvent('dialog');
  await page.evaluate(() => void setTimeout(() => location.reload()));
  await (await asked).dismiss();
  expect(await use(a, await takeKey())).toBe(200);
});

it('lets no double click press a button of the dialog that the first click opened', async () => {
  await openShop('keys');
  await startKey('Twice');
  await page.button('Create key').dblclick();
  await page.sees('It will not be shown again');
  const secondClickOn = async (name) => {
    await page.button(name).hover();
    await page.mouse.down({ clickCount: 2 });
    await page.mouse.up({ clickCount: 2 });
  };
  await page.button('I have stored it').click({ trial: true });
  await secondClickOn('I have stored it');
  const key = await takeKey();
  await hasRows('Keys', 1);
  await act('Twice', 'Revoke', null);
  await secondClickOn('Revoke key');
  await page.button('Cancel').click();
  expect(await use(a, key)).toBe(200);
});

it('offers a new secret for a key whose response was lost, and makes no second key', async () => {
  await openShop('keys');
  await startKey('Lost');
  await losing(page, 'POST', '/tyk/v1/keys');
  await page.button('Create key').click();
  await page.button('Make a new secret').click();
  expect(await use(a, await takeKey())).toBe(200);
  await hasRows('Keys', 1);

  await losing(page, 'POST', /\/rotate$/);
  await act('Lost', 'Rotate');
  await page.button('Make a new secret').click();
  expect(await use(a, await takeKey())).toBe(200);
  await hasRows('Keys', 2);
  expect(await rowsOf('Keys').last().innerText()).toMatch(/Replaced\s+Replaced by \w{8}/);
});

it('shows the key of the plain reset page after a double click', async () => {
  await openShop();
  await addOwner(a, 'acme', { id: 'ada' });
  const token = (await a.must('POST /tyk/v1/tenants/acme/owners/ada/reset')).link.split('/').at(-1);
  await page.goto(`http://127.0.0.1:${a.adminPort}/tyk/v1/links/${token}`);
  const posts = [];
  page.on('request', (sent) => sent.method() === 'POST' && posts.push(sent));
  const held = await holding(page, 'POST', /\/links\//);
  const { x, y } = await page.button('Show the key').boundingBox();
  await page.mouse.click(x + 5, y + 5);
  await held.reached;
  await page.mouse.click(x + 5, y + 5);
  held.release();
  expect(await use(a, await page.locator('code').innerText())).toBe(200);
  expect(posts).toHaveLength(1);
});

it("edits a key's name, APIs, limits and expiry, with errors in words at their fields", async () => {
  await openShop();
  const { id } = await addKey(a, 'acme', { name: 'Server', metadata: { kept: true } });
  await visit('keys');
  await act('Server', 'Edit', null);
  await page.enter({ Name: 'Renamed', 'Rate limit': '0', Quota: '1.5' });
  await page.button('Save').click();
  await page.sees('Rate limit must be at least 1');
  await page.sees('Quota must be a whole number');
  await page.enter({ 'Rate limit': '5', Quota: '7', 'Allowed addresses': 'nowhere' });
  await page.button('Save').click();
  await page.sees('Allowed addresses must be an address or a CIDR range');
  expect(await page.evaluate(() => document.activeElement.name)).toBe('allowed_ips');
  await isSound();
  await page.enter({ 'Allowed addresses': '' });
  await page.getByLabel('shop').check();
  await page.getByLabel('Counted as').selectOption('fixed');
  await page.getByLabel('Expires').selectOption('In 7 days');
  await page.button('Save').click();
  await closed();
  const key = await keyOf(id);
  expect(key).toMatchObject({
    name: 'Renamed',
    apis: ['shop'],
    rate_limit: { max: 5, period_seconds: 60, window: 'fixed' },
    quota: { max: 7, period_seconds: 86_400 },
    metadata: { kept: true },
  });
  expect(Math.round((Date.parse(key.expires_at) - Date.now()) / DAY_MS)).toBe(7);
});

it('rotates an expired key, with a new expiry', async () => {
  await openShop();
  const { id } = await addKey(a, 'acme', { name: 'Old', expires_in_seconds: 0.05 });
  await until('it has expired', async () => (await keyOf(id)).status === 'expired');
  await visit('keys');
  await act('Old', 'Rotate');
  expect(await use(a, await takeKey())).toBe(200);
  const { expires_at } = await keyOf((await keyOf(id)).replaced_by);
  expect(Math.round((Date.parse(expires_at) - Date.now()) / DAY_MS)).toBe(30);
});

it('calls no key active that the gateway would reject, and takes over one that its owner disabled', async () => {
  await openShop();
  await a.must('POST /tyk/v1/tenants', { id: 'shut' });
  await addKey(a, 'shut', { name: 'Of a shut tenant' });
  await a.must('PATCH /tyk/v1/tenants/shut', { disabled: true });
  for (const id of ['ada', 'bob', 'eve']) await addOwner(a, 'acme', { id });
  await addKey(a, 'acme', { name: 'Of Bob', owner: 'bob' });
  await a.must('PATCH /tyk/v1/tenants/acme/owners/bob', { disabled: true });
  const reset = await a.must('POST /tyk/v1/tenants/acme/owners/eve/reset', { link_seconds: 1 });
  const { id } = await addKey(a, 'acme', { name: 'Of Ada', owner: 'ada' });
  const asAda = (line, headers) => request(a.port, line, { headers: { host: 'keys.localhost', ...headers } });
  const { link } = await a.must('POST /tyk/v1/tenants/acme/owners/ada/sign-in-link');
  const [path, base] = [new URL(link).pathname, new URL(link).pathname.split('/sign-in')[0]];
  const headers = { authorization: `Bearer ${(await asAda(`POST ${path}`)).json.session}` };
  await asAda(`POST ${base}/api-keys/${id}/disable`, headers);
  await until('the link lapses', async () => (await keyOf(reset.new_key.id)).effective_status === 'link_expired');

  await visit('keys');
  await hasRows('Keys', 4);
  expect(await rowsOf('Keys').locator('.badge').allInnerTexts()).toEqual([
    'Disabled',
    'Link expired',
    'Owner disabled',
    'Tenant disabled',
  ]);
  await page.getByLabel('Owner', { exact: true }).fill('Ada');
  await hasRows('Keys', 1);
  await act('Of Ada', 'Take over');
  await page.sees('Key taken over');
  expect((await asAda(`POST ${base}/api-keys/${id}/enable`, headers)).json.code).toBe('rights_exceeded');
});

it('does nothing to a key that changed after it was opened, until that is confirmed', async () => {
  await openShop();
  const { id } = await addKey(a, 'acme', { name: 'Server' });
  await visit('keys');
  await act('Server', 'Revoke', null);
  await a.must(`PATCH /tyk/v1/keys/${id}`, { name: 'Needed' });
  await page.button('Revoke key').click();
  await page.sees('The key has changed since you opened it');
  expect((await keyOf(id)).status).toBe('active');
  await page.sees('Revoke “Needed”?');
  await page.button('Revoke key').click();
  await page.sees('Key revoked');
});

it('saves only what was changed in a tenant, and says when that was changed meanwhile', async () => {
  await openShop('tenants/acme');
  const rename = async (name, meanwhile) => {
    await page.button('Edit').click();
    await page.enter({ Name: name });
    await a.must('PATCH /tyk/v1/tenants/acme', meanwhile);
    await page.button('Save').click();
  };
  await rename('Mine', { disabled: true });
  await page.getByRole('heading', { name: 'Mine' }).waitFor();
  expect(await a.must('GET /tyk/v1/tenants/acme')).toMatchObject({ name: 'Mine', disabled: true, plan: 'gold' });
  await rename('Late', { name: 'Theirs' });
  await page.sees('Name is now "Theirs"');
  expect((await a.must('GET /tyk/v1/tenants/acme')).name).toBe('Theirs');
  await losing(page, 'PATCH', '/tyk/v1/tenants/acme');
  await page.button('Save').click();
  await page.getByRole('heading', { name: 'Late' }).waitFor();
});

it('edits, disables, resets and removes a person, and says when a tenant has no plan', async () => {
  await openShop();
  await a.must('PATCH /tyk/v1/tenants/acme', { plan: null });
  await addOwner(a, 'acme', { id: 'ada', name: 'Ada' });
  const { key } = await addKey(a, 'acme', { owner: 'ada' });
  await visit('tenants/acme');
  await page.sees('This tenant has no plan, so its people can make any number of keys');
  await act('Ada', 'Edit', null);
  await page.enter({ Name: 'Ada L', Permissions: 'orders:read' });
  await page.button('Save').click();
  await act('Ada L', 'Disable', 'Disable');
  await rowsOf('People and groups').getByText('Disabled').waitFor();
  expect(await use(a, key)).toBe('401 key_disabled');
  await act('Ada L', 'Enable', 'Enable');
  await rowsOf('People and groups').getByText('Enabled').waitFor();

  await act('Ada L', 'Reset', null);
  await page.sees('This revokes their 1 key');
  await isSound();
  await losing(page, 'POST', /\/reset$/);
  await page.button('Reset').click();
  await page.sees('its link never came');
  await page.button('Reset').click();
  const ada = await newPage();
  await ada.goto(await takeKey(page, 'Link'));
  await ada.button('Show the key').click();
  const fresh = await takeKey(ada);
  expect([await use(a, key), await use(a, fresh)]).toEqual(['401 key_revoked', 200]);

  await act('Ada L', 'Remove', 'Revoke keys and remove');
  await page.sees('Nobody yet');
  expect(await use(a, fresh)).toBe('401 key_revoked');
});

it('says that a key was made when its dialog was left and its response lost', async () => {
  await openShop('tenants');
  await go('Keys');
  await startKey('Orphan');
  const held = await holding(page, 'POST', '/tyk/v1/keys', { isLost: true });
  await page.button('Create key').click();
  await held.reached;
  await page.goBack();
  await page.getByRole('heading', { name: 'Tenants' }).waitFor();
  held.release();
  await page.sees('The key “Orphan” was made');
});

it.each([
  ['after it has come', '', 'ACME'],
  ['while it comes', 'AC', 'ME'],
])('mixes no default tenant into a name that is typed %s', async (_, before, after) => {
  await openShop('keys');
  const held = await holding(page, 'GET', '/tyk/v1/tenants');
  await page.button('New key').click();
  await held.reached;
  await page.enter({ Name: 'Typed', Tenant: before });
  const box = page.getByRole('dialog').getByLabel('Tenant', { exact: true });
  const response = page.waitForResponse(/tenants\?limit=2$/);
  held.release();
  await (await response).finished();
  if (before) await page.getByRole('option', { name: 'Acme' }).and(page.locator('div')).waitFor();
  else await until('the name of the default', async () => (await box.inputValue()) === 'Acme');
  await page.keyboard.type(after);
  expect(await box.inputValue()).toBe('ACME');
  await page.button('Create key').click();
  await page.sees('It will not be shown again');
});

it("does not widen a key by the removal of its last API's tick", async () => {
  await openShop();
  const { id } = await addKey(a, 'acme', { name: 'Server', apis: ['shop'] });
  await visit('keys');
  await act('Server', 'Edit', null);
  await page.getByLabel('shop').uncheck();
  await page.button('Save').click();
  await page.sees('the key opens more APIs, not none');
  expect((await keyOf(id)).apis).toEqual(['shop']);
  await page.getByLabel('Let it open all of those').check();
  await page.button('Save').click();
  await closed();
  expect((await keyOf(id)).apis).toBeNull();
});

it("shows a tenant's token its own Tyk key", async () => {
  await openShop();
  const { key } = await a.must('POST /tyk/keys', session(['shop'], { alias: 'Legacy' }));
  await visit('keys', (await a.must('POST /tyk/v1/tokens', { name: 'Theirs', role: 'viewer', tenant: 'acme' })).token);
  await page.enter({ Search: key });
  await page.button('Open it').click();
  await page.getByRole('heading', { name: 'Legacy' }).waitFor();
  expect(await page.link('shop').count()).toBe(0);
});

it('keeps a new secret above the dialog that Back opens', async () => {
  await openShop();
  const [first, second] = [await addKey(a, 'acme', { name: 'First' }), await addKey(a, 'acme', { name: 'Second' })];
  await visit(`keys?key=${first.id}`);
  await page.evaluate((hash) => location.assign(hash), `#/keys?key=${second.id}`);
  await page.getByRole('heading', { name: 'Second' }).waitFor();
  await page.button('Rotate').click();
  await page.button('Rotate key').click();
  await page.sees('It will not be shown again');
  await page.goBack();
  await page.locator('dialog h2', { hasText: 'First' }).waitFor();
  expect(await use(a, await takeKey())).toBe(200);
});

it("offers a key only its plan's APIs, and deletes only an empty tenant", async () => {
  await openShop();
  await a.must('POST /tyk/apis', cluster.api('other'));
  await a.must('POST /tyk/v1/plans', { id: 'narrow', apis: ['shop'] });
  const { id } = await addKey(a, 'acme', { name: 'Server' });
  await visit('keys');
  await act('Server', 'Edit', null);
  await page.getByLabel('other').waitFor();
  await page.getByLabel('Plan').selectOption('narrow');
  await page.getByLabel('other').waitFor({ state: 'detached' });
  await page.button('Cancel').click();

  await go('Tenants');
  await page.link('Acme').click();
  await page.button('Delete').click();
  await page.button('Delete tenant').click();
  await page.sees('The tenant is not empty');
  await a.must(`DELETE /tyk/v1/keys/${id}`);
  await page.button('Delete tenant').click();
  await page.sees('No tenants yet');
});
