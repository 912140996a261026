import { expect, it } from 'vitest';
import { authority } from '../../packages/proxy/src/certificates.fixture.ts';
import { using } from '../support/cluster.js';
import {
  a,
  addShop,
  b,
  hasRows,
  isSound,
  MARKUP,
  newPage,
  openConsole,
  PHONE,
  page,
  rowsOf,
  useConsole,
  visit,
} from './fixture.js';

const { issue } = authority();
useConsole({ nodes: 2 });

async function callShop() {
  await addShop();
  await a.must('POST /tyk/v1/tenants/acme/owners', { id: 'ada' });
  const quota = { max: 1, period_seconds: 3600 };
  const key = await a.must('POST /tyk/v1/keys', { tenant: 'acme', owner: 'ada', name: MARKUP, quota });
  await a.must('GET /tyk/reload/group?block=true');
  await a.keeps((await b.send('GET /shop/served', using(key.key))).headers['x-request-id']);
  const id = (await b.send(`GET /shop/${'long'.repeat(60)}`, using(key.key))).headers['x-request-id'];
  await a.keeps(id);
  return { key, id };
}

it('finds a request by its id, filters the list, and puts no typed text in the URL', async () => {
  await openConsole();
  const { key, id } = await callShop();
  await visit(`requests?key=${key.id}`);
  await hasRows('Requests', 2);
  await page.getByLabel('Status').selectOption('failed');
  await hasRows('Requests', 1);
  expect(await rowsOf('Requests').innerText()).toContain(MARKUP);
  await isSound();

  await page.enter({ 'Request id': key.key });
  await page.button('Find').click();
  await page.sees('No recent request has this id');
  await page.enter({ 'Request id': ` x-request-id: ${id} ` });
  await page.button('Find').click();
  await page.sees('quota_exceeded');
  expect([page.url().includes(id), page.url().includes(key.key)]).toEqual([true, false]);
  await page.reload();
  await page.sees(b.id);
  await page.setViewportSize(PHONE);
  await isSound();
});

it('shows a person their failed requests in the portal', async () => {
  await openConsole();
  const { id } = await callShop();
  const { link } = await a.must('POST /tyk/v1/tenants/acme/owners/ada/sign-in-link', {});
  const portal = await newPage({ viewport: PHONE });
  await portal.goto(link);
  await portal.button('Sign in').click();
  await rowsOf('Requests', portal).getByRole('button').click();
  await portal.sees(id);
  expect(await portal.getByRole('dialog').innerText()).not.toContain(b.id);
  await isSound(portal);
});

it('lists a certificate that nears its end', async () => {
  await openConsole();
  const { id } = await a.must('POST /tyk/certs', issue('shop.test').cert);
  await visit('certificates');
  await hasRows('Certificates', 1);
  expect(await rowsOf('Certificates').innerText()).toMatch(
    new RegExp(`shop\\.test\\s+Expiring\\s+in 2 days.*${id}`, 's'),
  );
  await page.setViewportSize(PHONE);
  await isSound();
});
