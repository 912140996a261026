// The console's first page of keys and of APIs, in Chromium, among many over that among few.
import { hash } from 'node:crypto';
import { launchBrowser, openPage } from '../console/support.js';
import { STORES, TestCluster } from '../support/cluster.js';
import { SECRET } from '../support/node.js';
import { reservePort } from '../support/ports.js';
import { median, report } from './measure.js';

const SIZES = [
  { keys: 100, apis: 100 },
  { keys: 100_000, apis: 10_000 },
];
const BATCH = 1000;
const TENANTS = 20;
const LOADS = 25;
const ROWS = 25;

/** The section, its table, and what its last cell shows once all of a row has come. */
const LISTS = [
  ['keys', 'Keys', 'Never'],
  ['apis', 'APIs', 'checked'],
];

async function fill(node, upstream, size) {
  const tenants = Array.from({ length: TENANTS }, (_, at) => ({ id: `tenant-${at}`, plan: 'usual' }));
  const apis = Array.from({ length: size.apis }, (_, at) => ({
    kind: 'api',
    id: `api-${at}`,
    path: `/api-${at}`,
    shared: true,
    upstream,
  }));
  await node.must('POST /tyk/v1/apply', {
    apis,
    tenants,
    policies: [{ kind: 'plan', id: 'usual', quota: '1000/day' }],
  });
  for (let start = 0; start < size.keys; start += BATCH) {
    const rows = Array.from({ length: Math.min(BATCH, size.keys) }, (_, at) => ({
      tenant: tenants[at % TENANTS].id,
      name: `key ${start + at}`,
      hash: hash('sha256', `key-${start + at}`),
    }));
    await node.must('POST /tyk/v1/keys/import', { format: 'sha256', rows });
  }
}

/** In the page: notes when each table first has all its rows, on the page's own clock. */
function watchTables([lists, rows]) {
  window.whenShown = (label) =>
    new Promise((resolve) => {
      const [, , text] = lists.find(([, each]) => each === label);
      const observer = new MutationObserver(() => {
        const cells = [...document.querySelectorAll(`table[aria-label="${label}"] td:last-child`)];
        if (cells.filter(({ textContent }) => textContent.includes(text)).length < rows) return;
        observer.disconnect();
        resolve(performance.now());
      });
      observer.observe(document, { childList: true, subtree: true });
    });
  window.firstShown = Promise.race(lists.map(([, label]) => window.whenShown(label)));
}

async function timeList(page, [section, label]) {
  await page.getByRole('link', { name: 'Plans', exact: true }).click();
  await page.getByRole('table', { name: 'Plans' }).waitFor();
  const fromMenu = await page.evaluate(
    async ([name, table]) => {
      const [start, shown] = [performance.now(), window.whenShown(table)];
      document.querySelector(`nav a[href="#/${name}"]`).click();
      return (await shown) - start;
    },
    [section, label],
  );
  await page.reload();
  return { 'from the menu': fromMenu, 'as a new page': await page.evaluate(() => window.firstShown) };
}

async function openFilled(browser, cluster, size) {
  const node = await cluster.addNode({ conf: { control_api_port: await reservePort() } });
  await fill(node, cluster.upstream.url, size);
  const page = await openPage(browser);
  await page.addInitScript(watchTables, [LISTS, ROWS]);
  await page.goto(`http://127.0.0.1:${node.adminPort}/tyk/console#/plans`);
  await page.getByLabel('Secret or admin token').fill(SECRET);
  await page.button('Sign in').click();
  return page;
}

export async function benchConsole() {
  for (const store of STORES) {
    const browser = await launchBrowser();
    const clusters = await Promise.all(SIZES.map(() => TestCluster.start({ store, nodes: 0 })));
    try {
      const pages = [];
      for (const [at, size] of SIZES.entries()) pages.push(await openFilled(browser, clusters[at], size));
      console.log(
        `\nThe console's first page among 100,000 keys and 10,000 APIs, over that among 100 (${store}; median of ${LOADS})`,
      );
      for (const list of LISTS) {
        const times = SIZES.map(() => []);
        for (let load = 0; load < LOADS; load++)
          for (const [at, page] of pages.entries()) times[at].push(await timeList(page, list));
        for (const way of Object.keys(times[0][0])) {
          const [few, many] = times.map((all) => median(all.map((each) => each[way])));
          report(`${list[1]}, ${way} (${many.toFixed(0)} ms)`, many / few, { atMost: 2 });
        }
      }
    } finally {
      await browser.close();
      await Promise.all(clusters.map((cluster) => cluster.stop()));
    }
  }
}
