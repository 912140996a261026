// The tabs Try it and Upstreams, in real Chromium.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { session } from '../support/cluster.js';
import { startServer } from '../support/http.js';
import { SECRET } from '../support/node.js';
import { reservePort } from '../support/ports.js';
import { sharedCluster } from '../support/vitest.js';
import { flawsOf, launchBrowser, openPage, signIn } from './support.js';

let [node, browser, page, faulty] = [];

const cluster = sharedCluster({ store: 'embedded' }, async (started) => {
  node = await started.addNode({ conf: { control_api_port: await reservePort() } });
  await node.must('POST /tyk/v1/tenants', { id: 'acme', name: 'Acme' });
  const ways = {
    '/silent': () => {},
    '/endless': (response) => response.write('start'),
    '/cut': (response) => response.write('start', () => response.socket.end()),
    '/reset': (response) => response.destroy(),
    '/broken': (response) => response.writeHead(503).end(),
    '/long': (response) => response.end('x'.repeat(70_000)),
    '/cached': (response) => response.setHeader('cache-control', 'max-age=600').end(),
  };
  faulty = started.own(await startServer(({ url }, response) => ways[url](response)));
});

beforeAll(async () => {
  browser = await launchBrowser();
  page = await openPage(browser);
  await page.goto(`http://127.0.0.1:${node.adminPort}/tyk/console`);
  await signIn(page, SECRET);
  await page.getByRole('navigation', { name: 'Sections' }).waitFor();
});
afterAll(async () => {
  await browser?.close();
  expect(page.errors).toEqual([]);
});

async function visit(place) {
  await page.goto(`http://127.0.0.1:${node.adminPort}/tyk/console#/${place}`);
  await page.reload();
}

const addOwn = (id, fields) =>
  node.must('POST /tyk/v1/apis', { id, tenant: 'acme', path: `/${id}`, upstream: cluster().upstream.url, ...fields });
const newKey = async () => (await node.must('POST /tyk/v1/keys', { tenant: 'acme', name: 'key' })).key;

/** Gives the summary of the outcome, and its tone. */
async function send(fields, choices = {}) {
  for (const [label, choice] of Object.entries(choices))
    await page.getByLabel(label, { exact: true }).selectOption({ label: choice });
  await page.enter(fields);
  await Promise.all([page.waitForResponse('**/tyk/v1/trial'), page.button('Send').click()]);
  const notice = page.locator('[aria-live] .notice').first();
  return [await notice.innerText(), /good|warn|bad|plain/.exec(await notice.getAttribute('class'))[0]];
}

const PASSED = [expect.stringMatching(/^The upstream .* responded with 200/), 'good'];

it("sends a key wherever a classic definition's auth_configs take it", async () => {
  const authToken = { auth_header_name: 'X-Key', use_param: true, param_name: 'k', use_cookie: true, cookie_name: 'c' };
  await node.must('POST /tyk/apis', cluster().api('classic', { auth_configs: { authToken } }));
  const key = await newKey();
  await visit('apis/classic/try');
  for (const place of ['The header x-key', 'The parameter k', 'The cookie c'])
    expect(await send({ 'API key': key, Headers: 'Cookie: other=1' }, { 'Sent in': place })).toEqual(PASSED);
  expect(await send({ 'API key': '' })).toEqual([
    expect.stringMatching(/^Rejected by the gateway.*key_missing/),
    'bad',
  ]);
  expect(await flawsOf(page)).toEqual([]);
});

const addOas = (id, scheme, info) =>
  node.must('POST /tyk/apis/oas', {
    openapi: '3.0.3',
    info: { title: id, version: '1' },
    paths: {},
    components: { securitySchemes: { key: { type: 'apiKey', ...scheme } } },
    security: [{ key: [] }],
    'x-tyk-api-gateway': {
      info: { id, name: id, orgId: 'acme', state: { active: true }, ...info },
      upstream: { url: cluster().upstream.url },
      server: {
        listenPath: { value: `/${id}/` },
        authentication: { enabled: true, securitySchemes: { key: { enabled: true } } },
      },
    },
  });

it("sends it where an OAS definition's security scheme says, also for a version that is another definition", async () => {
  await addOas('next', { in: 'cookie', name: 'sid' }, { state: { active: true, internal: true } });
  const versions = [{ name: 'v2', id: 'next' }];
  const versioning = { enabled: true, name: 'v1', default: 'self', location: 'header', key: 'x-version', versions };
  await addOas('oas', { in: 'query', name: 'api_key' }, { versioning });
  await visit('apis/oas/try');
  expect(await send({ 'API key': await newKey() })).toEqual(PASSED);
  expect(await send({}, { Version: 'v2' })).toEqual(PASSED);
  await page.sees('These are the stages of another API: next');
});

it('asks for both of two credentials, and encodes a password', async () => {
  await addOwn('both', { auth: { basic: true, key: { header: 'X-Key' } } });
  await node.must('POST /tyk/keys/ada', session(['both'], { basic_auth_data: { password: 'pässword' } }));
  await visit('apis/both/try');
  expect(await send({ User: 'ada', Password: 'pässword', 'API key': await newKey() })).toEqual(PASSED);
});

it.each(['header:X-Version', 'query:v', 'path'])('names a version in %s, and follows its auth', async (from) => {
  const id = from.split(':')[0];
  const routes = [{ name: 'feed', match: '/feed', auth: { key: { query: 'token' } } }];
  await addOwn(id, { versions: { from, list: { v1: {}, v2: { auth: { key: { header: 'X-Two' } }, routes } } } });
  const key = await newKey();
  await visit(`apis/${id}/try`);
  expect(await send({ 'API key': key })).toEqual(PASSED);
  expect(await send({}, { Version: 'v2' })).toEqual(PASSED);
  const Path = `${(await page.getByLabel('Path').inputValue()).replace(/\/$/, '')}/feed`;
  expect(await send({ Path }, { Credential: 'API key (token), on the route feed' })).toEqual(PASSED);
});

it('is green only for a whole response that is no error, and says whose it is', async () => {
  const routes = [
    { match: '/mock', mock: { status: 200 } },
    { match: '/cached', cache: true },
  ];
  await addOwn('faulty', { auth: 'none', upstream: faulty.url, routes });
  await node.must('POST /tyk/v1/trial', { path: '/faulty/cached' });
  await visit('apis/faulty/try');
  for (const [path, text, tone] of [
    ['silent', `No response came from ${faulty.url}`, 'bad'],
    ['endless', `The upstream ${faulty.url} sent 200, but its body had not ended`, 'warn'],
    ['cut', `The upstream ${faulty.url} sent 200, and its body was cut off`, 'bad'],
    ['broken', `The upstream ${faulty.url} responded with 503`, 'bad'],
    ['reset', `The gateway made this response, not ${faulty.url}`, 'bad'],
    ['long', 'Only the first 64 KiB', 'plain'],
    ['mock', 'The gateway (Mock) responded with 200', 'good'],
    ['cached', 'The cache responded with 200', 'good'],
  ]) {
    const wait = { 'Wait up to': ['silent', 'endless'].includes(path) ? '1 second' : '20 seconds' };
    expect(await send({ Path: `/faulty/${path}` }, wait)).toEqual([expect.stringContaining(text), tone]);
  }
});

it('shows a target in green only once it has passed a check', async () => {
  await addOwn('unchecked', { auth: 'none' });
  await addOwn('checked', { upstream: { url: cluster().upstream.url, health_check: { url: '/' } } });
  const badgeOf = (id, text) =>
    page
      .getByRole('row')
      .filter({ has: page.link(id) })
      .getByText(text);
  await visit('apis');
  expect(await badgeOf('checked', '1 of 1 up').getAttribute('class')).toContain('good');
  expect(await badgeOf('unchecked', 'Not checked').getAttribute('class')).not.toContain('good');
  await node.send('GET /unchecked');
  await visit('apis/unchecked/upstreams');
  await page.getByRole('row', { name: /Responded None set 200/ }).waitFor();
  expect(await flawsOf(page)).toEqual([]);
});
