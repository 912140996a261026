import { expect, it } from 'vitest';
import { asToken, atOnce, outcomeOf } from '../keys/support.js';
import { until } from '../support/wait.js';
import { a, addShop, go, hasRows, isSound, openConsole, page, rowsOf, takeKey, useConsole, visit } from './fixture.js';
import { losing } from './network.js';

useConsole();

it('makes a token, finds it by its secret, revokes it and deletes it', async () => {
  await openConsole();
  await addShop();
  await visit('tokens');
  await page.sees('No tokens yet');
  await page.button('New token').click();
  await page.button('Create token').click();
  await page.sees('Name is required');
  await page.enter({ Name: 'Support desk', Tenant: 'ACME' });
  await page.getByRole('dialog').getByLabel('Role').selectOption('key_manager');
  await isSound();
  await page.button('Create token').click();
  const token = await takeKey(page, 'Token');
  const { json } = await asToken(a, token)('GET /tyk/v1/whoami');
  expect(json).toMatchObject({ role: 'key_manager', tenant: 'acme' });

  await atOnce([a], 25, (node, at) => node.must('POST /tyk/v1/tokens', { name: `Job ${at}`, role: 'viewer' }));
  await page.reload();
  await page.button('Next').click();
  await hasRows('Tokens', 1);
  await page.enter({ Search: token });
  await until('its id is in the URL', () => page.url().endsWith(`#/tokens?search=${json.actor.slice(6)}`));
  expect(await rowsOf('Tokens').innerText()).toMatch(/Support desk.*Key manager\s+Acme \(acme\)\s+Active/s);
  await isSound();
  await page.button('Revoke').click();
  await page.button('Revoke token').click();
  await rowsOf('Tokens').getByText('Revoked').waitFor();
  expect(outcomeOf(await asToken(a, token)('GET /tyk/v1/whoami'))).toBe('401 admin_unauthorized');
  await page.link('Audit entries').click();
  await hasRows('Audit log', 2);
  await page.link('Support desk').first().click();
  await page.button('Delete').click();
  await page.button('Delete token').click();
  await page.sees('No token matches');
});

it('warns before it ends the token that is signed in', async () => {
  await openConsole();
  await visit('tokens', (await a.must('POST /tyk/v1/tokens', { name: 'Mine', role: 'admin' })).token);
  await page.button('Revoke').click();
  await page.sees('You are signed in with this token');
  await page.button('Revoke token').click();
  await page.sees('Your session has ended');
});

it('says that a token may exist when its response is lost', async () => {
  await openConsole();
  await visit('tokens');
  await losing(page, 'POST', '/tyk/v1/tokens');
  await page.button('New token').click();
  await page.enter({ Name: 'Lost' });
  await page.button('Create token').click();
  await page.sees('the token may have been made');
  await page.button('Cancel').click();
  await hasRows('Tokens', 1);
});

it('is offered to admins only', async () => {
  await openConsole();
  await visit('', (await a.must('POST /tyk/v1/tokens', { name: 'Keys only', role: 'key_manager' })).token);
  await go('Audit log');
  await page.sees('Token created');
  expect(await page.getByRole('link', { name: /^(Tokens|Keys only)$/ }).count()).toBe(0);
});

it("shows a tenant an operator's token in words, and not its name", async () => {
  await openConsole();
  await addShop();
  const operator = await a.must('POST /tyk/v1/tokens', { name: 'Olga', role: 'admin' });
  const own = await asToken(a, operator.token)('POST /tyk/v1/tokens', { name: 'Own', role: 'admin', tenant: 'acme' });
  await visit('tokens', own.json.token);
  expect(await rowsOf('Tokens').innerText()).toContain('An operator');
  await go('Audit log');
  const row = await rowsOf('Audit log').filter({ hasText: 'Token created' }).innerText();
  expect(row).toMatch(new RegExp(`An operator\\s+token ${operator.id}`));
});
