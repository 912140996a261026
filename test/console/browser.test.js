// The console's main paths.
import { expect, it } from 'vitest';
import { addKey, addOwner, atOnce, use } from '../keys/support.js';
import { withPaths } from '../support/definitions.js';
import { SECRET } from '../support/node.js';
import { until } from '../support/wait.js';
import {
  a,
  address,
  addShop,
  b,
  cluster,
  go,
  hasRows,
  isSound,
  MARKUP,
  newPage,
  openConsole,
  PHONE,
  page,
  retype,
  rowsOf,
  takeKey,
  useConsole,
  visit,
} from './fixture.js';
import { signIn } from './support.js';

useConsole({ nodes: 2 });

const revision = async () => (await a.must('GET /tyk/cluster')).revision;

it('signs in with the keyboard, keeps the secret from scripts, and greets an empty cluster', async () => {
  await openConsole({ nodes: 3 });
  await page.goto(address);
  await signIn(page, 'wrong');
  await page.sees('neither the secret nor a token');
  await isSound();
  await signIn(page, SECRET);
  await page.sees('It serves nothing yet');
  await hasRows('Nodes', 3);
  await isSound();
  expect(await page.evaluate(() => document.cookie + JSON.stringify([localStorage, sessionStorage]))).not.toMatch(
    new RegExp(`${SECRET}|conclave_console`),
  );
});

it('adds a plan, a tenant and an API with short forms, and shows markup as text', async () => {
  await openConsole();
  const before = await revision();
  await visit();
  await go('Plans');
  await page.button('New plan').click();
  await page.enter({ Name: 'Gold', Quota: '100' });
  await page.button('Create plan').click();
  await page.sees(`revision ${before + 1}`);
  await page.enter({ 'Rate limit': '500' });
  await page.button('Review changes').click();
  await page.button('Save').click();
  await page.sees(`revision ${before + 2}`);
  expect(await b.must('GET /tyk/v1/plans/gold')).toMatchObject({ quota: { max: 100 }, rate_limit: { max: 500 } });

  await go('Tenants');
  await page.button('New tenant').click();
  await page.enter({ Name: 'Acme' });
  await page.getByLabel('Plan').selectOption('gold');
  await page.button('Create tenant').click();
  await page.sees('Nobody yet');

  await go('APIs');
  await page.sees('No APIs yet');
  await page.button('New API').click();
  await page.enter({
    Name: MARKUP,
    Id: 'shop',
    'Listen path': '/shop/',
    Tenant: 'acme',
    'Upstream URL': cluster.upstream.url,
  });
  await isSound();
  await page.button('Create API').click();
  await page.getByRole('heading', { name: MARKUP }).waitFor();
  await b.respondsWith('GET /shop/', 401);

  await go('APIs');
  await page.button('New API').click();
  await page.enter({ Name: 'Shop', 'Listen path': '/other/', 'Upstream URL': cluster.upstream.url });
  await page.button('Create API').click();
  await page.sees('An API with this id already exists');
  await page.keyboard.press('Escape');
  await page.sees('Press Escape again to discard');
  await page.keyboard.press('Escape');
  await page.enter({ Search: 'nothing like it' });
  await page.sees('No API matches');
  await page.enter({ Search: '/SHOP' });
  await page.sees('Not checked');
  expect(await page.locator('main img').count()).toBe(0);
});

it('marks errors in the editor, shows a diff before saving, and rejects a stale save', async () => {
  await openConsole();
  const shop = cluster.api('shop', { name: MARKUP });
  const added = await a.must('POST /tyk/apis', shop);
  await visit('apis');
  await page.link(MARKUP).click();
  await page.link('Editor').click();
  await retype('{"api_id" "shop"}');
  await page.sees('Line 1: This is not JSON: colon expected');
  await retype({ ...shop, proxy: { ...shop.proxy, strip_listen_path: 'perhaps' } });
  await page.sees(/Line \d+: proxy.strip_listen_path/);
  expect(await page.locator('.cm-lintRange-error').allInnerTexts()).toEqual(['"perhaps"']);
  await isSound();

  const extended_paths = { black_list: [{ path: '/secrets', method: 'GET' }] };
  const version_data = { not_versioned: true, versions: { Default: { use_extended_paths: true, extended_paths } } };
  await retype({ ...shop, version_data });
  await page.button('Review changes').click();
  await page.getByRole('insertion').filter({ hasText: '/secrets' }).waitFor();
  await isSound();
  await page.button('Save').click();
  await page.sees(`· revision ${added.revision + 1}`);

  await b.must('PUT /tyk/apis/shop', { ...shop, version_data, name: 'Theirs' });
  await retype({ ...shop, version_data, name: 'Mine' });
  await page.button('Review changes').click();
  await page.getByRole('insertion').waitFor();
  expect(await page.getByRole('insertion').allInnerTexts()).toEqual(['+  "name": "Mine",']);
  await page.button('Save').click();
  await page.sees('That also changed name');
  expect((await a.must('GET /tyk/apis/shop')).name).toBe('Theirs');
});

it('shows which rule rejected a trial, and rolls the rule back', async () => {
  await openConsole();
  const blocking = withPaths({ black_list: [{ path: '/secrets', method: 'GET' }] });
  for (const patch of [{}, blocking, { ...blocking, name: 'Renamed' }])
    await a.must('POST /tyk/apis', cluster.api('vault', patch));
  await visit('apis/vault');
  await page.link('Try it').click();
  await page.enter({ Path: '/vault/secrets' });
  await page.button('Send').click();
  await page.sees('Rejected by the gateway at: Allow and block lists. The block list has GET /secrets');
  await isSound();
  await page.link('History').click();
  await rowsOf('History').last().getByRole('button').click();
  await page.getByRole('deletion').filter({ hasText: '/secrets' }).waitFor();
  await page.button('Roll back').click();
  await hasRows('History', 4);
  await b.respondsWith('GET /vault/secrets', 401);
});

it('shows a new key once, and rotates, disables and revokes it', async () => {
  const act = async (verb, choose) => {
    await page.button('Server').click();
    await page.button(verb).click();
    await choose?.();
    await page.button(`${verb} key`).click();
  };
  await openConsole();
  await addShop();
  await visit();
  await go('Keys');
  await page.button('New key').click();
  await page.enter({ Name: 'Server', Tenant: 'acme' });
  await page.button('Create key').click();
  await page.sees('It will not be shown again');
  await page.keyboard.press('Escape');
  await page.keyboard.press('Escape');
  await isSound();
  const first = await takeKey();
  expect([await use(b, first), (await page.content()).includes(first)]).toEqual([200, false]);

  await act('Rotate', () => page.getByLabel('The old key stops').selectOption('At once'));
  const second = await takeKey();
  expect([await use(b, first), await use(b, second)]).toEqual(['401 key_revoked', 200]);
  await page.sees(second.slice(0, 17));
  await act('Disable');
  await rowsOf('Keys').getByText('Disabled').waitFor();
  expect(await use(b, second)).toBe('401 key_disabled');
  await page.sees('2 of 100');
  await act('Revoke');
  await hasRows('Keys', 0);
  expect(await use(b, second)).toBe('401 key_revoked');
});

it('pages and searches keys on the server, and finds those about to expire', async () => {
  await openConsole();
  await addShop();
  await atOnce([a, b], 27, (node, at) => addKey(node, 'acme', { name: `Batch ${at}` }));
  const { key } = await addKey(a, 'acme', { name: MARKUP, expires_in_seconds: 3600 });
  await visit('keys');
  await hasRows('Keys', 25);
  await page.button('Next').click();
  await hasRows('Keys', 3);
  await page.enter({ Search: 'batch 2' });
  await hasRows('Keys', 8);
  await page.enter({ Search: key });
  await page.button(MARKUP).waitFor();
  await page.enter({ Search: '' });
  await hasRows('Keys', 25);
  await page.getByLabel('Show').selectOption('expiring');
  await hasRows('Keys', 1);
  await isSound();
});

it('edits an OpenAPI definition, deletes it and brings it back', async () => {
  await openConsole();
  const description = { openapi: '3.0.3', info: { title: 'Pets', version: '1' }, paths: {} };
  await a.must(
    `POST /tyk/apis/oas/import?apiID=pets&listenPath=/pets/&upstreamURL=${cluster.upstream.url}`,
    description,
  );
  const pets = await a.must('GET /tyk/apis/oas/pets');
  await visit('apis/pets/json');
  await retype({ ...pets, info: { title: 'Animals', version: '2' } });
  await page.button('Review changes').click();
  await page.button('Save').click();
  await page.getByRole('heading', { name: 'Animals' }).waitFor();
  await page.button('Delete').click();
  await page.button('Delete API').click();
  await page.button('New API').waitFor();
  await page.goBack();
  await rowsOf('History').last().getByRole('button').click();
  await page.getByRole('dialog').getByRole('button', { name: 'Restore' }).click();
  await page.getByRole('heading', { name: 'Pets', exact: true }).waitFor();
  expect(await b.must('GET /tyk/apis/oas/pets')).toEqual(pets);
});

it('shows traffic and the audit log, in the dark and at the width of a phone', async () => {
  await openConsole({ nodes: 1 });
  await addShop();
  const [{ key }, revoked] = [await addKey(a, 'acme', { name: MARKUP }), await addKey(a, 'acme')];
  await a.must(`POST /tyk/v1/keys/${revoked.id}/revoke`);
  for (const each of [revoked.key, key, key, key]) await use(a, each);
  await visit('keys');
  await hasRows('Keys', 1);
  await until('it is counted', async () => (await a.must('GET /tyk/analytics?status=200')).total.requests === 3);
  await page.button('Switch light and dark').click();
  await page.setViewportSize(PHONE);
  await isSound();
  await go('Traffic');
  await page.getByRole('table', { name: 'Rejections and failures' }).getByText('Key revoked').waitFor();
  await page.getByRole('table', { name: 'Top keys' }).getByText(MARKUP).waitFor();
  expect(await rowsOf('Top targets').innerText()).toMatch(/http:\/\/127\.0\.0\.1:\d+\s+3\s/);
  expect(await page.locator('canvas').count()).toBe(2);
  await isSound();
  await go('Audit log');
  await page.getByLabel('Action').selectOption('session');
  await hasRows('Audit log', 1);
  expect(await rowsOf('Audit log').innerText()).toMatch(/Signed in.*Admin secret/s);
  await isSound();
});

it('offers a token only what its role allows, and asks again once it is revoked', async () => {
  await openConsole();
  await addShop();
  await addKey(a, 'acme', { name: MARKUP });
  const { id, token } = await a.must('POST /tyk/v1/tokens', { name: 'Support', role: 'viewer', tenant: 'acme' });
  await page.goto(address);
  await signIn(page, token);
  await page.button(MARKUP).click();
  expect(await page.getByRole('navigation').getByRole('link').allInnerTexts()).toEqual([
    'Keys',
    'Tenants',
    'Traffic',
    'Usage',
    'Requests',
    'Audit log',
  ]);
  expect(await page.getByRole('button', { name: /New key|Revoke/ }).count()).toBe(0);

  await page.goto(`http://127.0.0.1:${b.adminPort}/`);
  await page.button('Continue as Support of acme').click();
  await page.button(MARKUP).waitFor();
  await b.must(`POST /tyk/v1/tokens/${id}/revoke`);
  await page.link('Audit log').click();
  await page.sees('Your session has ended');
});

it('gives a page on the proxy port no hold on the session', async () => {
  await openConsole();
  await a.must('POST /tyk/apis', cluster.keyless('open'));
  await visit();
  const hostile = await page.context().newPage();
  await hostile.goto(`http://127.0.0.1:${a.port}/open/`);
  await hostile.evaluate(async (url) => {
    const post = { method: 'POST', credentials: 'include', body: '{"id": "forged"}' };
    await fetch(url, { ...post, mode: 'no-cors' }).catch(() => {});
    await fetch(url, { ...post, headers: { 'x-conclave-session': 'cookie' } }).catch(() => {});
  }, new URL('/tyk/v1/tenants', address).href);
  await hostile.close();
  expect((await a.admin('GET /tyk/v1/tenants/forged')).status).toBe(404);
});

it("lets a tenant's person manage their own keys, and reveals a link's key on a click", async () => {
  await openConsole();
  await addShop();
  await addKey(a, 'acme', { name: 'Not hers' });
  await addOwner(a, 'acme', { id: 'ada', name: 'Ada' });
  await visit('tenants/acme');
  await page.button('Sign-in link').click();
  const link = await page.getByRole('group', { name: 'Link' }).locator('code').innerText();
  await page.keyboard.press('Escape');

  const ada = await newPage({ viewport: PHONE });
  await ada.goto(link);
  await ada.button('Sign in').click();
  await ada.sees('No keys yet');
  await ada.button('New key').click();
  await ada.enter({ Name: 'Laptop' });
  await ada.button('Create key').click();
  expect(await use(b, await takeKey(ada))).toBe(200);
  await ada.button('Laptop').waitFor();
  expect(await rowsOf('Keys', ada).count()).toBe(1);
  await isSound(ada);
  await ada.button('Sign out').click();
  await ada.sees('You are signed out');
  expect(await ada.context().cookies()).toEqual([]);

  await ada.goto((await a.must('POST /tyk/v1/tenants/acme/owners/ada/reset')).link);
  await ada.reload();
  await ada.button('Show the key').click();
  expect(await use(b, await takeKey(ada))).toBe(200);
  await ada.reload();
  await ada.sees('This link is no longer good');
});

it('shows the handover without a refresh when the master that served the page is killed', async () => {
  await openConsole({ nodes: 3 });
  const [, next] = cluster.nodes;
  await visit();
  await go('Cluster');
  await page.sees(`As ${a.id} sees them`);
  await page.evaluate(() => Object.assign(window, { isSamePage: true }));
  await cluster.crash(a);
  await page.sees(`${next.id} became master in term 2`);
  await hasRows('Nodes', 2);
  expect(await rowsOf('Nodes').first().innerText()).toMatch(new RegExp(`${next.id}.*Master`, 's'));
  expect(await page.evaluate(() => window.isSamePage)).toBe(true);
  await isSound();
});

it('keeps what it last saw while the store is away, carries on afterwards, and signs out', async () => {
  await openConsole({ nodes: 2 });
  await visit();
  await hasRows('Nodes', 2);
  cluster.redis.process.signal('SIGSTOP');
  try {
    await page.sees('This is the last that was seen');
    expect(await rowsOf('Nodes').count()).toBe(2);
    await page.reload();
    await page.sees('The store is unavailable');
    await page.sees('You can only read until the store is back');
  } finally {
    cluster.redis.process.signal('SIGCONT');
  }
  await page.getByText('Admin', { exact: true }).waitFor();
  await hasRows('Nodes', 2);
  await page.button('Sign out').click();
  await page.sees('Sign in to Conclave');
});

it('lists, edits, tries, rolls back and deletes an API in our own format', async () => {
  await openConsole();
  const upstream = cluster.upstream.url;
  const openapi = { openapi: '3.0.3', info: { title: 'Zoo', version: '1' }, paths: {} };
  const auth = { key: { header: 'x-key', query: 'key' } };
  const routes = [{ match: 'GET /health', auth: 'none' }];
  const zoo = { kind: 'api', id: 'zoo', tenant: 'acme', path: '/zoo', upstream, auth, routes, openapi };
  const stored = () => a.must('GET /tyk/v1/apis/zoo');
  await a.must('POST /tyk/v1/apply', { apis: [zoo], tenants: [{ id: 'acme' }] });
  await visit('keys');
  await page.button('New key').click();
  await page.enter({ Name: 'Server', Tenant: 'acme' });
  await page.getByLabel('zoo').check();
  await page.button('Create key').click();
  const key = await takeKey();

  await go('APIs');
  await page.sees('Not checked');
  const cells = await rowsOf('APIs').locator('td').allInnerTexts();
  expect(cells.slice(-5, -1)).toEqual(['/zoo', upstream, 'acme', 'Partly open']);
  await page.link('zoo').click();
  await page.link('Editor').click();
  await retype({ ...zoo, routes: [{ ...routes[0], timeout: 'soon' }], retry: 2 });
  await page.sees(/Line \d+: retry: is unknown; it belongs under upstream/);
  expect(await page.locator('.cm-lintRange-error').allInnerTexts()).toEqual(['"soon"', '2']);
  await isSound();
  await retype({ ...zoo, name: 'Renamed' });
  await page.button('Review changes').click();
  await page.button('Save').click();
  await page.getByRole('heading', { name: 'Renamed' }).waitFor();
  expect(await stored()).toEqual({ ...zoo, name: 'Renamed' });

  await page.link('Try it').click();
  for (const [at, place] of ['The header x-key', 'The parameter key'].entries()) {
    await page.enter({ Path: `/zoo/${at}`, 'API key': key });
    await page.getByLabel('Sent in').selectOption(place);
    await page.button('Send').click();
    await page.sees(`"url":"/${at}"`);
  }
  await page.link('History').click();
  await rowsOf('History').last().getByRole('button').click();
  await page.button('Roll back').click();
  await hasRows('History', 3);
  expect(await stored()).toEqual(zoo);
  await page.button('Delete').click();
  await page.button('Delete API').click();
  await page.sees('No APIs yet');
});

it('saves a plan in our own format as it is written, and rejects a stale save', async () => {
  await openConsole();
  const plan = { kind: 'plan', id: 'silver', rate_limit: '10/s', tags: ['kept'] };
  const stored = async () => (await a.must('GET /tyk/v1/policies/silver/history')).items[0].document;
  const save = async (draft) => {
    await retype(draft);
    await page.button('Review changes').click();
    await page.button('Save').click();
  };
  await a.must('POST /tyk/v1/apply', { policies: [plan] });
  await visit('plans/silver/editor');
  await save({ ...plan, name: 'Mine' });
  await page.getByRole('heading', { name: 'Mine' }).waitFor();
  expect(await stored()).toEqual({ ...plan, name: 'Mine' });
  await b.must('POST /tyk/v1/apply', { policies: [{ ...plan, name: 'Theirs' }] });
  await save({ ...plan, name: 'Late' });
  await page.sees('Nothing was saved');
  expect((await stored()).name).toBe('Theirs');
  await page.button('Cancel').click();
  await page.button('Delete').click();
  await page.button('Delete plan').click();
  await page.sees('No plans yet');
});
