import { expect, it } from 'vitest';
import { addKey, asToken, use } from '../keys/support.js';
import { session } from '../support/cluster.js';
import { until } from '../support/wait.js';
import { a, addShop, cluster, go, hasRows, isSound, openConsole, page, rowsOf, useConsole, visit } from './fixture.js';

useConsole();

const textOfRows = async () => (await rowsOf('Audit log').allInnerTexts()).join('\n');
const hasHash = (hash) => until(`the URL ends in ${hash}`, () => page.url().endsWith(hash));

it('names and links who did what, also after the token is deleted, and keeps a pasted key out of the URL', async () => {
  await openConsole();
  await addShop();
  const [bot, viewer] = await Promise.all(
    [
      ['Deploy bot', 'admin'],
      ['Auditor', 'viewer'],
    ].map(([name, role]) => a.must('POST /tyk/v1/tokens', { name, role })),
  );
  const key = (await asToken(a, bot.token)('POST /tyk/v1/keys', { tenant: 'acme', name: 'Billing' })).json;
  await asToken(a, bot.token)(`PATCH /tyk/v1/keys/${key.id}`, { allowed_ips: ['10.0.0.1'] });
  await asToken(a, viewer.token)(`POST /tyk/v1/keys/${key.id}/revoke`);
  await a.must(`DELETE /tyk/v1/tokens/${bot.id}`);
  const urls = [];
  page.on('request', (sent) => urls.push(sent.url())).on('framenavigated', (frame) => urls.push(frame.url()));
  await visit('audit');
  await page.enter({ Search: key.key });
  await hasHash(`#/audit?search=${key.id}`);
  await hasRows('Audit log', 3);
  expect(await textOfRows()).toMatch(
    /Key: tried to revoke Denied\s+Billing.*Auditor.*Key changed\s+Changed allowed ips.*Deploy bot\s+token \w{8} · deleted/s,
  );
  expect(await page.link('Auditor').getAttribute('href')).toBe(`#/tokens?search=${viewer.id}`);
  await isSound();
  await page.getByLabel('Action').selectOption('revoke');
  await hasRows('Audit log', 1);
  await page.link('Billing').click();
  await page.getByRole('dialog', { name: 'Billing' }).waitFor();
  await page.goBack();

  await page.enter({ Search: key.key.slice(4) });
  await page.sees('No entry matches');
  expect(urls.filter((url) => url.includes(key.key.slice(-20)))).toEqual([]);
  await go('Audit log');
  await until('the box is empty', async () => (await page.getByLabel('Search', { exact: true }).inputValue()) === '');
  await page.getByLabel('Action').selectOption('plan');
  await page.link('gold').first().click();
  await hasHash('#/plans/gold');
});

it("takes a whole minute and a whole day, in the browser's time zone", async () => {
  await openConsole({ timezoneId: 'Pacific/Kiritimati' });
  await a.must('POST /tyk/v1/tenants', { id: 'timed', name: 'On time' });
  const [{ time }] = (await a.must('GET /tyk/v1/audit?object=timed')).items;
  const local = (offsetMs = 0) =>
    new Date(Date.parse(time) + 14 * 3_600_000 + offsetMs).toJSON().slice(0, 16).split('T');
  await visit('audit?search=timed');
  async function expectRows([From, fromTime], [Until, untilTime], count) {
    await page.enter({ From, 'From time': fromTime, Until, 'Until time': untilTime });
    await page.locator('.paged[aria-busy="false"]').waitFor();
    await hasRows('Audit log', count);
  }
  await expectRows(local(), local(), 1);
  await expectRows(['', ''], local(-60_000), 0);
  await expectRows([local()[0], ''], [local()[0], ''], 1);
  await expectRows([local(86_400_000)[0], ''], ['', ''], 0);
  await expectRows(local(), ['', local()[1]], 1);
  await page.reload();
  await hasRows('Audit log', 1);
  expect(await page.getByLabel('Until time').inputValue()).toBe(local()[1]);
  await page.enter({ Until: '2001-01-01' });
  await page.sees('“Until” is before “From”');
});

it('fits long values at every width', async () => {
  await openConsole();
  const [tenant, name] = ['t'.repeat(64), 'W'.repeat(100)];
  await a.must('POST /tyk/v1/tenants', { id: tenant, name });
  const asLong = asToken(a, (await a.must('POST /tyk/v1/tokens', { name, role: 'admin' })).token);
  await asLong('POST /tyk/apis', cluster.api('a'.repeat(150), { name: name + name }));
  await asLong(`POST /tyk/v1/keys/${(await addKey(a, tenant, { name })).id}/revoke`, { reason: 'r'.repeat(1000) });
  await visit();
  for (const [section, text] of [
    ['Audit log', 'Key revoked'],
    ['Tokens', 'Whole cluster'],
  ]) {
    await go(section);
    await page.sees(text);
    for (const width of [320, 720, 920, 1280]) {
      await page.setViewportSize({ width, height: 800 });
      await isSound();
      const spills = await page.locator('.table').evaluate((table) => table.scrollWidth > table.clientWidth);
      expect(spills, `${section} at ${width}`).toBe(false);
    }
  }
});

it('shows a Tyk key as the gateway judges it, and deletes it with no secret in a URL', async () => {
  await openConsole();
  await addShop();
  await a.must('POST /tyk/policies', {
    id: 'old',
    active: true,
    quota_max: 9,
    access_rights: { shop: { api_id: 'shop' } },
  });
  const { key } = await a.must('POST /tyk/keys', session(['shop'], { alias: 'Legacy', apply_policies: ['old'] }));
  const urls = [];
  page.on('request', (sent) => urls.push(sent.url())).on('framenavigated', (frame) => urls.push(frame.url()));
  await visit('keys');
  await page.enter({ Search: key });
  await page.button('Open it').click();
  await page.sees('0 of 9');
  await a.must('DELETE /tyk/policies/old');
  await page.reload();
  await page.getByRole('dialog', { name: 'Legacy' }).getByText('Plan deleted').waitFor();
  await isSound();
  await page.button('Delete').click();
  await page.button('Delete key').click();
  await page.sees('Key deleted');
  expect(await use(a, key)).toBe('401 key_unknown');
  expect(urls.filter((url) => decodeURIComponent(url).includes(key))).toEqual([]);
});
