// Several tabs of one browser, sessions that end, and a node that dies.
import { expect, it } from 'vitest';
import { addOwner } from '../keys/support.js';
import { SECRET } from '../support/node.js';
import {
  a,
  address,
  addShop,
  b,
  cluster,
  go,
  hasRows,
  isSound,
  openConsole,
  page,
  takeKey,
  useConsole,
  visit,
} from './fixture.js';
import { holding, losing } from './network.js';
import { anotherTab, signIn } from './support.js';

useConsole();

async function addTenant(on, name) {
  await go('Tenants', on);
  await on.button('New tenant').click();
  await on.enter({ Name: name });
  await on.button('Create tenant').click();
  await on.getByRole('heading', { name }).waitFor();
  return (await a.must(`GET /tyk/v1/audit?action=tenant.create&object=${name}`)).items[0].actor;
}

/** Revokes a token while a button's request is on its way, so that no poll has found that out before the click. */
async function revokeUnder(id, button, method, path) {
  const held = await holding(page, method, path);
  await page.button(button).click();
  await held.reached;
  await a.must(`POST /tyk/v1/tokens/${id}/revoke`);
  held.release();
}

it('keeps each tab signed in as itself, and signs them out together', async () => {
  await openConsole();
  const { id, token } = await a.must('POST /tyk/v1/tokens', { name: 'Second', role: 'admin' });
  const tabs = [page, await anotherTab(page), await anotherTab(page)];
  for (const tab of tabs) {
    await tab.goto(address);
    await tab.sees('Sign in to Conclave');
  }
  for (const [at, credential] of [SECRET, token, SECRET].entries()) {
    await signIn(tabs[at], credential);
    await tabs[at].button('Sign out').waitFor();
  }
  await tabs[1].reload();
  const actors = [];
  for (const [at, tab] of tabs.entries()) actors.push(await addTenant(tab, `tab-${at}`));
  expect(actors).toEqual(['secret', `token:${id}`, 'secret']);

  const familiar = () => page.evaluate(() => localStorage.getItem('conclave.session'));
  const before = await familiar();
  await page.reload();
  await page.button('Sign out').waitFor();
  expect(await familiar()).toBe(before);

  await tabs[1].button('Sign out').click();
  await tabs[1].sees('Sign in to Conclave');
  await page.sees('Your session has ended');
  expect(await page.context().cookies()).toEqual([]);
});

it('keeps a draft and an open form through signing in again as another', async () => {
  await openConsole();
  await a.must('POST /tyk/v1/apis', { id: 'shop', path: '/shop', upstream: cluster.upstream.url });
  const { id, token } = await a.must('POST /tyk/v1/tokens', { name: 'Brief', role: 'admin' });
  await visit('apis/shop', token);
  await page.enter({ Name: 'Draft' });
  await go('Tenants');
  await page.button('New tenant').click();
  await page.enter({ Name: 'Half done' });
  await revokeUnder(id, 'Create tenant', 'POST', '/tyk/v1/tenants');
  await page.sees('Your session has ended');
  await page.keyboard.press('Escape');
  await signIn(page, SECRET);
  await page.button('Create tenant').click();
  await page.getByRole('heading', { name: 'Half done' }).waitFor();
  await page.link('the API shop').click();
  await page.button('Review changes').click();
  await page.button('Save').click();
  await page.getByRole('heading', { name: 'Draft' }).waitFor();
});

it('signs out of a session that has ended, and does not say that it goes on', async () => {
  await openConsole();
  const { id, token } = await a.must('POST /tyk/v1/tokens', { name: 'Brief', role: 'viewer', tenant: null });
  await visit('plans', token);
  await page.sees('No plans yet');
  await revokeUnder(id, 'Sign out', 'DELETE', '/tyk/v1/session');
  await page.sees('Sign in to Conclave');
});

it('makes no key in another tenant than the portal tab shows', async () => {
  await openConsole();
  await addShop();
  await a.must('POST /tyk/v1/tenants', { id: 'beta', name: 'Beta' });
  const enter = async (tab, tenant) => {
    await tab.goto((await a.must(`POST /tyk/v1/tenants/${tenant}/owners/ada/sign-in-link`)).link);
    await tab.button('Sign in').dblclick();
    await tab.button('New key').waitFor();
  };
  const makeKeyWhileOtherEnters = async (tenant) => {
    await page.button('New key').click();
    await page.enter({ Name: 'Laptop' });
    await enter(other, tenant);
    await page.button('Create key').click();
  };
  for (const tenant of ['acme', 'beta']) await addOwner(a, tenant, { id: 'ada' });
  const other = await anotherTab(page);
  await enter(page, 'acme');
  await makeKeyWhileOtherEnters('acme');
  await takeKey();
  await hasRows('Keys', 1);

  await makeKeyWhileOtherEnters('beta');
  await page.button('Continue as ada of Beta').waitFor();
  expect((await a.must('GET /tyk/v1/keys')).items.map(({ tenant }) => tenant)).toEqual(['acme']);
});

it('links to the same view on the live nodes when its own node dies', async () => {
  await openConsole({ nodes: 2 });
  await addShop();
  await page.goto(`http://127.0.0.1:${b.adminPort}/tyk/console#/apis`);
  const known = page.waitForResponse('**/tyk/cluster');
  await signIn(page, SECRET);
  await (await known).finished();
  await hasRows('APIs', 1);
  await cluster.crash(b);
  await go('Tenants');
  await page.sees(`The node ${b.id} does not respond`);
  await isSound();
  await page.getByRole('list', { name: 'Other nodes' }).getByRole('link', { name: a.id }).click();
  await hasRows('Tenants', 1);
  expect(page.url()).toBe(`http://127.0.0.1:${a.adminPort}/tyk/console#/tenants`);
});

it('holds a save open through a change of master, and then says that it is live', async () => {
  await openConsole({ nodes: 2 });
  await a.must('POST /tyk/v1/apis', { id: 'shop', path: '/shop', upstream: cluster.upstream.url });
  await page.goto(`http://127.0.0.1:${b.adminPort}/tyk/console#/apis/shop`);
  await signIn(page, SECRET);
  await page.enter({ Name: 'Handed over' });
  await page.button('Review changes').click();
  await page.button('Save').waitFor();
  a.process.signal('SIGSTOP');
  await page.button('Save').click();
  await page.button('Cancel').click({ force: true });
  const isOpen = await page.getByRole('dialog').isVisible();
  await cluster.crash(a);
  await page.getByRole('heading', { name: 'Handed over' }).waitFor();
  expect([isOpen, (await b.must('GET /tyk/v1/apis/shop/history')).items.length]).toEqual([true, 2]);
});

it("goes on with a token's session once an outage that it was reloaded in is over", async () => {
  await openConsole();
  await visit('plans', (await a.must('POST /tyk/v1/tokens', { name: 'Patient', role: 'viewer' })).token);
  await losing(page, 'GET', '/tyk/v1/session');
  await page.reload();
  await page.sees('No plans yet');
  expect(await page.getByText('Patient').count()).toBe(1);
});
