// Searches, filters and pages.
import { hash } from 'node:crypto';
import { expect, it } from 'vitest';
import { addKey, atOnce } from '../keys/support.js';
import { session } from '../support/cluster.js';
import { until } from '../support/wait.js';
import { a, addShop, cluster, go, hasRows, isSound, openConsole, page, rowsOf, useConsole, visit } from './fixture.js';

useConsole();

const search = () => page.getByRole('main').getByLabel('Search', { exact: true });
const firstCell = () => rowsOf('Keys').first().getByRole('button').innerText();

it('keeps the page and the filters in the URL, and the reader at the top of each page', async () => {
  await openConsole();
  await addShop();
  for (let at = 10; at < 65; at++) await addKey(a, 'acme', { name: `Batch ${at}` });
  await visit('keys');
  await search().fill('batch');
  await page.getByLabel('Show').selectOption('Enabled');
  await until('it is searched', async () => (await firstCell()) === 'Batch 10');
  const turn = async (button, first) => {
    await page.button(button).click();
    await until(`${first} is first`, async () => (await firstCell()) === first);
  };
  await turn('Next', 'Batch 35');
  await until('the table has the focus', () => page.evaluate(() => document.activeElement.ariaLabel === 'Page 2'));
  expect((await rowsOf('Keys').first().boundingBox()).y).toBeGreaterThanOrEqual(0);

  await page.route('**/tyk/v1/keys?*', (route) => route.abort());
  await page.button('Next').click();
  await page.sees('The gateway does not respond');
  await page.button('Previous').click();
  await page.sees('Page 2');
  await page.unrouteAll();
  await page.reload();
  await until('it is back', async () => (await firstCell()) === 'Batch 35');
  await turn('Next', 'Batch 60');
  await page.reload();
  await page.sees('Page 3');
  expect([await search().inputValue(), await page.getByLabel('Show').inputValue()]).toEqual(['batch', 'active']);
  await turn('Previous', 'Batch 35');
  await page.goBack();
  await hasRows('Keys', 5);
});

it('empties the filter boxes when the menu clears the filters', async () => {
  await openConsole();
  await addShop();
  await addKey(a, 'acme');
  await visit();
  for (const [section, text] of [
    ['Keys', 'matches nothing'],
    ['APIs', 'shop'],
    ['Plans', 'gold'],
    ['Tenants', 'ACME'],
    ['Traffic', 'shop'],
    ['Audit log', 'acme'],
  ]) {
    await go(section);
    await page.getByRole('heading', { name: section, exact: true }).waitFor();
    await search().fill(text);
    if (section === 'Keys') await page.sees('No key matches');
    else await page.waitForURL(/\?/);
    await go(section);
    await until(`${section} is cleared`, async () => (await search().inputValue()) === '');
    expect(page.url()).not.toContain('?');
  }
  await go('Keys');
  await page.getByLabel('Tenant', { exact: true }).fill('Acme');
  await page.waitForURL(/tenant=acme/);
  await go('Keys');
  await until('it is cleared', async () => (await page.getByLabel('Tenant', { exact: true }).inputValue()) === '');
});

it('searches all the expiring keys, not one page of them', async () => {
  await openConsole();
  await addShop();
  await atOnce([a], 26, (node) => addKey(node, 'acme', { name: 'Soon', expires_in_seconds: 3600 }));
  await addKey(a, 'acme', { name: 'Wanted', expires_in_seconds: 7200 });
  await addKey(a, 'acme', { name: 'Wanted, and never expires' });
  await visit('keys?view=expiring');
  await hasRows('Keys', 25);
  await search().fill('wanted');
  await hasRows('Keys', 1);
  expect(await firstCell()).toBe('Wanted');
});

it('finds a key in any form, a tenant and an API from one box, and puts no secret in a URL', async () => {
  await openConsole();
  await addShop();
  await a.must('POST /tyk/apis', cluster.api('orders', { name: 'Große Orders' }));
  const native = await addKey(a, 'acme', { name: 'Native' });
  const imported = 'legacy-0f3a9c5e7b1d4f6a8c2e';
  await a.must('POST /tyk/v1/keys/import', {
    format: 'sha256',
    rows: [{ tenant: 'acme', name: 'Imported', hash: hash('sha256', imported) }],
  });
  const tyk = (await a.must('POST /tyk/keys', session(['shop'], { alias: 'Of Tyk' }))).key;
  const mistyped = 'zz-9d8c7b6a5f4e3d2c1b0a';
  const urls = [];
  page.on('request', (sent) => urls.push(sent.url()));
  page.on('framenavigated', (frame) => urls.push(frame.url()));
  await visit('plans');

  for (const [text, heading] of [
    [native.display, 'Native'],
    [`Bearer ${native.key} `, 'Native'],
    ['NATIVE', 'Native'],
    [imported, 'Imported'],
    [tyk, 'Of Tyk'],
    ['aCME', 'Acme'],
    ['große orders', 'Große Orders'],
  ]) {
    await page.keyboard.press('/');
    await page.keyboard.insertText(text);
    await page.keyboard.press('Enter');
    await page.getByRole('heading', { name: heading, exact: true }).waitFor();
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await go('Plans');
  }

  for (const section of ['Keys', 'APIs', 'Tenants', 'Traffic', 'Audit log']) {
    await go(section);
    await page.getByRole('heading', { name: section, exact: true }).waitFor();
    const boxes = section === 'Keys' ? [search(), page.getByLabel('Tenant', { exact: true })] : [search()];
    for (const box of boxes)
      for (const secret of [native.key, tyk, mistyped]) {
        const sent = page.waitForResponse(
          (response) => response.request().headers()['x-conclave-search'] === encodeURIComponent(secret),
        );
        await box.fill(secret);
        await (await sent).finished();
      }
  }
  await page.getByLabel('Find anything').fill('a');
  await page.getByRole('option').first().waitFor();
  await isSound();
  const secrets = [native.key.slice(18, -4), imported, tyk.slice(-24), mistyped];
  expect(urls.filter((url) => secrets.some((secret) => decodeURIComponent(url).includes(secret)))).toEqual([]);
});

it('fits every page into narrow windows, with long names', async () => {
  await openConsole();
  const long = 'W'.repeat(64);
  await a.must('POST /tyk/v1/plans', { id: long });
  await a.must('POST /tyk/v1/tenants', { id: long, plan: long });
  await a.must('POST /tyk/v1/apis', { id: long, tenant: long, path: `/${long}`, upstream: cluster.upstream.url });
  await a.must(`POST /tyk/v1/tenants/${long}/owners`, { id: long });
  await addKey(a, long, { name: long, owner: long, expires_in_seconds: 3600 });
  await a.must('POST /tyk/v1/tokens', { name: long, role: 'viewer', tenant: long });
  await visit();
  for (const place of [
    'cluster',
    'apis',
    `apis/${long}/history`,
    'plans',
    'keys',
    'tenants',
    `tenants/${long}`,
    'tokens',
    'audit',
  ]) {
    await page.evaluate((hash) => {
      for (const table of document.querySelectorAll('table')) table.dataset.old = '';
      location.assign(hash);
    }, `#/${place}`);
    if (place !== 'cluster') await page.locator('table:not([data-old])').first().waitFor();
    for (const width of [1024, 920, 720, 320]) {
      await page.setViewportSize({ width, height: 800 });
      const overflowing = await page.evaluate(
        () =>
          [document.documentElement, ...document.querySelectorAll('.card')].filter(
            (box) => box.scrollWidth > box.clientWidth,
          ).length,
      );
      expect([place, width, overflowing]).toEqual([place, width, 0]);
    }
  }
});

it('says that a half-typed date is not applied', async () => {
  await openConsole();
  await visit('audit');
  await page.getByLabel('From', { exact: true }).pressSequentially('1226');
  await page.sees('Not applied until it is complete');
  await page.keyboard.type('2030');
  await page.waitForURL(/since=2030-12-26/);
  await page.getByText('Not applied until').waitFor({ state: 'detached' });
});
