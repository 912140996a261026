// The page Traffic and the charts, in real Chromium.
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { addKey } from '../keys/support.js';
import { session, using } from '../support/cluster.js';
import { startServer } from '../support/http.js';
import { SECRET } from '../support/node.js';
import { reservePort } from '../support/ports.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { flawsOf, launchBrowser, openPage, signIn } from './support.js';

const HOUR = 3_600_000;
const BUSY = 1200;
const conf = { hash_keys: true, analytics_config: { purge_interval: 0.05, flush_interval_ms: 20 } };

let [node, browser, key, tykKey] = [];

sharedCluster({ store: 'embedded', conf }, async (cluster) => {
  node = await cluster.addNode({ conf: { control_api_port: await reservePort() } });
  const { url } = cluster.own(
    await startServer((sent, response) => response.writeHead(Number(sent.url.slice(1))).end()),
  );
  const broken = cluster.own(await startServer((_, response) => response.writeHead(500).end()));
  const add = (id, fields) => node.must('POST /tyk/v1/apis', { id, path: `/${id}`, upstream: url, ...fields });
  await node.must('POST /tyk/v1/tenants', { id: 'acme', name: 'Acme Inc' });
  const routes = [
    { match: '/mock', mock: { status: 200 } },
    { match: '/204', rate_limit: '1/h' },
    { match: '/dead', upstream: `http://127.0.0.1:${await reservePort()}` },
  ];
  await add('shop', { name: 'Web Shop', tenant: 'acme', routes });
  await add('busy', { auth: 'none' });
  const targets = [
    { url, name: 'stable' },
    { url: broken.url, name: 'canary' },
  ];
  await add('split', { auth: 'none', upstream: { targets } });
  key = await addKey(node, 'acme', { name: 'Till' });
  tykKey = await node.must('POST /tyk/keys', session(['shop'], { alias: 'Old till' }));

  for (const path of ['200', 'mock', '204', '204', '429', '429', '502', 'dead'])
    await node.send(`GET /shop/${path}`, using(key.key));
  await node.send('GET /shop/200', using(tykKey.key));
  for (let sent = 0; sent < 4; sent++) await node.send('GET /split/200');
  for (let sent = 0; sent < BUSY; sent += 100)
    await Promise.all(Array.from({ length: 100 }, () => node.send('GET /busy/200')));
  await node.send('GET /busy/500');
  await until('all are counted', async () => (await node.must('GET /tyk/analytics')).total.requests === BUSY + 14);
});

beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

async function open(place, { credential = SECRET, prepare, ...options } = {}) {
  const page = await openPage(browser, { locale: 'en-US', ...options });
  onTestFinished(async () => {
    await page.context().close();
    expect(page.errors).toEqual([]);
  });
  await prepare?.(page);
  await page.goto(`http://127.0.0.1:${node.adminPort}/tyk/console#/${place}`);
  await signIn(page, credential);
  await page.locator('canvas').first().waitFor();
  return page;
}

const tableOf = (page, name) => page.getByRole('table', { name, exact: true });
async function cellsOf(page, name) {
  const [columns, cells] = ['thead th', 'tbody :is(th, td)'].map((part) => tableOf(page, name).locator(part));
  const width = await columns.count();
  const texts = (await cells.allInnerTexts()).map((text) => text.trim().replace(/\s+/g, ' '));
  return Array.from({ length: texts.length / width }, (_, row) => texts.slice(row * width, (row + 1) * width));
}
const hasRequests = (page, count) =>
  until(
    `${count} requests`,
    async () => (await page.locator('.report[aria-busy=false] .stats dd').first().innerText()) === count,
  );

async function openChartTable(page, name) {
  await page.getByLabel(`Show as a table: ${name}`).focus();
  await page.keyboard.press('Enter');
  await tableOf(page, name).waitFor();
  return cellsOf(page, name);
}

it('counts each request once, by who responded and by status', async () => {
  const page = await open('traffic?api=shop');
  const results = (await cellsOf(page, 'Who responded')).map(([, requests]) => Number(requests));
  expect(results).toEqual([3, 2, 1, 1, 1, 1, 0]);
  expect((await cellsOf(page, 'By status')).map((cells) => cells.slice(0, 3))).toEqual([
    ['200', '3 33.3%', 'Upstream: 2 Cache or mock: 1'],
    ['204', '1 11.1%', 'Upstream: 1'],
    ['429', '3 33.3%', 'Upstream: 2 Rejected by the gateway: 1'],
    ['502', '2 22.2%', 'Upstream: 1 Failed: 1'],
  ]);
  for (const width of [1280, 920, 720, 320]) {
    await page.setViewportSize({ width, height: 800 });
    expect(await flawsOf(page)).toEqual([]);
  }
});

it('rounds no error away', async () => {
  const page = await open('traffic?api=busy');
  expect((await cellsOf(page, 'By status')).map(([, requests]) => requests)).toEqual(['1,200 >99.9%', '1 <0.1%']);
  expect(await page.locator('.stats').innerText()).toMatch(/Upstream 5xx\s+1\s+<0\.1%/);
});

it('compares targets, and narrows to one', async () => {
  const page = await open('traffic?api=split');
  expect((await cellsOf(page, 'Top targets')).map((cells) => cells.slice(0, 4))).toEqual([
    ['canary', '2', '0', '2 100%'],
    ['stable', '2', '0', '0'],
  ]);
  await page.link('Only this: canary').click();
  await hasRequests(page, '2');
  await page.goBack();
  await hasRequests(page, '4');
});

it('names and links keys, APIs and tenants, with no request for each', async () => {
  const asked = [];
  const page = await open('traffic', { prepare: (each) => each.on('request', (sent) => asked.push(sent.url())) });
  const names = ['Till', 'Old till', 'Web Shop', 'Acme Inc'];
  expect(await Promise.all(names.map((name) => page.link(name).getAttribute('href')))).toEqual([
    `#/keys?key=${key.id}`,
    `#/keys?key=${tykKey.key_hash}`,
    '#/apis/shop',
    '#/tenants/acme',
  ]);
  expect(asked.filter((url) => /v1\/(keys|apis|tenants|search)/.test(url))).toEqual([]);
  await page.link('Only this: Till').click();
  await page.sees(`Key: Till (${key.id})`);
  await page.link('Only this: 429').click();
  await hasRequests(page, '3');
  await page.button('Remove the filter by status').click();
  await hasRequests(page, '8');
});

it('finds a key in any form and a name in any case, and puts no secret in a URL', async () => {
  const asked = [];
  const page = await open('traffic', { prepare: (each) => each.on('request', (sent) => asked.push(sent.url())) });
  const box = page.locator('main').getByRole('combobox', { name: 'Search' });
  for (const [text, requests] of [
    [key.key, '8'],
    [tykKey.key, '1'],
    [key.display, '8'],
    ['web SHOP', '9'],
    ['TILL', '8'],
    ['acme inc', '9'],
  ]) {
    await box.fill(text);
    await hasRequests(page, requests);
    asked.push(page.url());
  }
  expect(
    asked.filter((url) => [key.key, tykKey.key].some((secret) => decodeURIComponent(url).includes(secret))),
  ).toEqual([]);
  await page.getByRole('navigation', { name: 'Sections' }).getByRole('link', { name: 'Traffic' }).click();
  await hasRequests(page, '1,214');
  expect(await box.inputValue()).toBe('');
});

it("shows a tenant's token its own requests, and no link that it cannot follow", async () => {
  const { token } = await node.must('POST /tyk/v1/tokens', { name: 'Support', role: 'viewer', tenant: 'acme' });
  const page = await open('traffic?target=canary', { credential: token });
  await hasRequests(page, '9');
  expect((await cellsOf(page, 'Top APIs')).map(([name]) => name)).toEqual(['Web Shop shop']);
  expect([await page.link('Web Shop').count(), await tableOf(page, 'Top targets').count()]).toEqual([0, 0]);
});

it('keeps the last 7 days through a change of the hour', async () => {
  // To the node, a page that was opened two hours ago.
  const prepare = (each) => each.clock.install({ time: Date.now() - 2 * HOUR });
  const page = await open('traffic?range=week', { prepare });
  const polled = page.waitForResponse('**/tyk/analytics?*');
  await page.clock.fastForward(2 * HOUR);
  expect((await polled).status()).toBe(200);
  expect(await openChartTable(page, 'Requests over time')).toHaveLength(168);
});

it.each(['America/Los_Angeles', 'Pacific/Kiritimati'])('labels a day as the same day in %s', async (timezoneId) => {
  const drawn = [];
  async function prepare(each) {
    await each.exposeFunction('drew', (text) => drawn.push(text));
    await each.addInitScript(() => {
      const { fillText } = CanvasRenderingContext2D.prototype;
      CanvasRenderingContext2D.prototype.fillText = function (...given) {
        window.drew(given[0]);
        fillText.apply(this, given);
      };
    });
  }
  const page = await open('traffic?range=month', { timezoneId, prepare });
  const rows = await openChartTable(page, 'Requests over time');
  const { series } = await node.must('GET /tyk/analytics?resolution=day');
  const { time, requests } = series.findLast((day) => day.requests > 0);
  const day = new Date(time).toLocaleDateString('en-US', { month: 'short', day: 'numeric', timeZone: 'UTC' });
  expect(rows.find(([label]) => label === day)[1]).toBe(requests.toLocaleString('en'));
  expect(rows).toHaveLength(30);
  await until('the axis ends with that day', () => drawn.includes(rows[0][0]));
});

it('gives every chart a table that the keyboard reaches', async () => {
  const page = await open('traffic', { viewport: { width: 320, height: 700 } });
  for (const name of ['Requests over time', 'Latency over time']) {
    expect(await openChartTable(page, name)).toHaveLength(60);
    await page.keyboard.press('Tab');
    expect(await page.locator(':focus').getAttribute('aria-label')).toBe(name);
  }
  expect(await flawsOf(page)).toEqual([]);

  await until('the use is stored', async () =>
    JSON.stringify(await node.must('GET /tyk/v1/tenants/acme/usage')).match(/"requests":[1-9]/),
  );
  await page.evaluate(() => location.assign('#/tenants/acme'));
  await page.getByLabel(/Show as a table: .* in the last 30 days/).click();
  await page.getByRole('columnheader', { name: 'Day, in UTC' }).waitFor();
});
