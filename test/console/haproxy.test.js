// The console and the portal in real Chromium, behind the HAProxy config that we ship, with TLS added as the manual says.
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { authority } from '../../packages/proxy/src/certificates.fixture.ts';
import { findProgram } from '../../scripts/programs.js';
import { addOwner, use } from '../keys/support.js';
import { SECRET } from '../support/node.js';
import { reservePort } from '../support/ports.js';
import { Process } from '../support/processes.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { launchBrowser, openPage, signIn } from './support.js';

const SHIPPED = readFileSync(path.resolve(import.meta.dirname, '../../deploy/cluster/haproxy.cfg'), 'utf8');
const { cert, key } = authority().issue('localhost', 'DNS:*.localhost,IP:127.0.0.1');

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

async function newPage() {
  const page = await openPage(browser, { ignoreHTTPSErrors: true });
  const plain = [];
  page.on('request', (sent) => sent.url().startsWith('http:') && plain.push(sent.url()));
  onTestFinished(async () => {
    await page.context().close();
    expect([...page.errors, ...plain]).toEqual([]);
  });
  return page;
}

/** `confOf` gives a node's config, from the balancer's port for traffic. */
async function startBehindHaproxy(count, confOf) {
  const [front, admin] = [await reservePort(), await reservePort()];
  const cluster = await ownCluster({ conf: { trusted_proxies: ['127.0.0.1'] } });
  while (cluster.nodes.length < count) await cluster.addNode({ conf: await confOf(front) });
  const env = { ...process.env, BIND: `127.0.0.1:${front}`, ADMIN_BIND: `127.0.0.1:${admin}` };
  for (const at of [0, 1, 2]) {
    const { port, adminPort } = cluster.nodes[at % count];
    Object.assign(env, { [`NODE${at + 1}`]: `127.0.0.1:${port}`, [`NODE${at + 1}_ADMIN`]: `127.0.0.1:${adminPort}` });
  }
  const [pem, config] = ['site.pem', 'haproxy.cfg'].map((name) => path.join(cluster.dir, name));
  writeFileSync(pem, cert + key);
  writeFileSync(config, SHIPPED.replace(/^ {2}bind .*/gm, `$& ssl crt ${pem}`));
  const haproxy = new Process(findProgram('haproxy'), ['-db', '-f', config], { env });
  cluster.own({ stop: () => haproxy.end() });

  const [node] = cluster.nodes;
  await node.must('POST /tyk/apis', cluster.api('shop'));
  await node.must('POST /tyk/v1/tenants', { id: 'acme', name: 'Acme' });
  await addOwner(node, 'acme', { id: 'ada', name: 'Ada' });
  const page = await newPage();
  await until('HAProxy listens', async () => (await page.request.get(`https://127.0.0.1:${admin}/hello`)).ok());
  /** As a script would ask, with no `Origin`. */
  const linkOf = async (kind) => {
    const options = { headers: { authorization: `Bearer ${SECRET}` }, data: {} };
    const response = await page.request.post(
      `https://127.0.0.1:${admin}/tyk/v1/tenants/acme/owners/ada/${kind}`,
      options,
    );
    return (await response.json()).link;
  };
  return { cluster, front, admin, page, linkOf };
}

async function openSignedIn(page, url) {
  await page.goto(url);
  await signIn(page, SECRET);
  await page.getByRole('navigation', { name: 'Sections' }).waitFor();
}

async function expectSecureCookie(page) {
  expect(await page.context().cookies()).toMatchObject([{ secure: true, httpOnly: true, sameSite: 'Strict' }]);
}

async function addTenant(page, name) {
  await page.getByRole('navigation', { name: 'Sections' }).getByRole('link', { name: 'Tenants' }).click();
  await page.button('New tenant').click();
  await page.enter({ Name: name });
  await page.button('Create tenant').click();
  await page.getByRole('heading', { name }).waitFor();
}

async function expectKeyBehind(link, node) {
  const page = await newPage();
  await page.goto(link);
  await page.button('Show the key').click();
  expect(await use(node, await page.locator('code').first().innerText())).toBe(200);
}

it('signs in, writes, and carries on when the master is killed', async () => {
  const { cluster, admin, page, linkOf } = await startBehindHaproxy(3, async () => ({
    control_api_port: await reservePort(),
  }));
  await openSignedIn(page, `https://console.localhost:${admin}/tyk/console`);
  await expectSecureCookie(page);
  await addTenant(page, 'Before');

  await page.goto(`https://console.localhost:${admin}/tyk/console#/`);
  const rows = page.getByRole('table', { name: 'Nodes' }).locator('tbody tr');
  await until('it shows three nodes', async () => (await rows.count()) === 3);
  await cluster.crash(cluster.nodes[0]);
  await until('it shows two', async () => (await rows.count()) === 2);
  await rows.filter({ hasText: 'Master' }).waitFor();
  await addTenant(page, 'After');
  expect((await cluster.nodes[1].must('GET /tyk/v1/tenants')).items).toHaveLength(3);

  // Without self-service, the link of a reset is on the admin API.
  const link = await linkOf('reset');
  expect(new URL(link).origin).toBe(`https://127.0.0.1:${admin}`);
  await expectKeyBehind(link, cluster.nodes[1]);
});

const portal = { enabled: true, hostname: 'keys.localhost' };

it.each([
  ['one port', () => ({ console: { hostname: 'console.localhost' }, self_service: portal })],
  [
    'a control port and public_url',
    async (front) => ({
      control_api_port: await reservePort(),
      self_service: { ...portal, public_url: `https://keys.localhost:${front}` },
    }),
  ],
])('gives links to the portal that work, with %s', async (name, confOf) => {
  const { cluster, front, admin, page, linkOf } = await startBehindHaproxy(2, confOf);
  const port = name === 'one port' ? front : admin;
  await openSignedIn(page, `https://console.localhost:${port}/tyk/console#/tenants/acme`);
  await page.button('Sign-in link').click();
  const link = await page.getByRole('group', { name: 'Link' }).locator('code').innerText();
  expect(new URL(link).origin).toBe(`https://keys.localhost:${front}`);

  const ada = await newPage();
  await ada.goto(link);
  await ada.button('Sign in').click();
  await ada.button('New key').click();
  await expectSecureCookie(ada);
  await ada.enter({ Name: 'Laptop' });
  await ada.button('Create key').click();
  const shown = await ada.getByRole('group', { name: 'Key' }).locator('code').innerText();
  const response = await ada.request.get(`https://127.0.0.1:${front}/shop/`, { headers: { authorization: shown } });
  expect((await response.json()).headers['x-forwarded-proto']).toBe('https');
  await expectKeyBehind(await linkOf('reset'), cluster.nodes[1]);
});

it("does not name a node's own port in a link, where only the balancer speaks TLS", async () => {
  const { linkOf } = await startBehindHaproxy(1, async () => ({
    control_api_port: await reservePort(),
    self_service: portal,
  }));
  expect(new URL(await linkOf('sign-in-link')).origin).toBe('https://keys.localhost');
});
