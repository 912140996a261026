import { expect, it } from 'vitest';
import { a, b, go, isSound, openConsole, page, rowsOf, useConsole, visit } from './fixture.js';

useConsole({ nodes: 2 });

const rowOf = (node) => rowsOf('Nodes').filter({ hasText: node.id });
const press = (node, name) => rowOf(node).getByRole('button', { name, exact: true }).click();

it('drains a node, warns before the last one, and undrains', async () => {
  await openConsole();
  await visit();
  await press(a, 'Drain');
  await isSound();
  await page.button('Drain node').click();
  await page.sees(`${a.id} was drained`);
  await rowOf(a).getByText('Idle', { exact: true }).waitFor();
  expect(await rowOf(b).innerText()).toMatch(/Master.*Serving/s);
  await isSound();

  await press(b, 'Drain');
  await page.sees('No other node serves');
  await page.button('Drain the last node').click();
  await b.respondsWith('GET /ready?for=traffic', 503);

  await press(a, 'Undrain');
  await page.button('Undrain node').click();
  await page.sees(`${a.id} is back in service`);
  await a.respondsWith('GET /ready?for=traffic', 200);
  await go('Audit');
  await page.sees('Node undrained');
});

it('offers a viewer no drain', async () => {
  await openConsole();
  await visit('', (await a.must('POST /tyk/v1/tokens', { name: 'Viewer', role: 'viewer' })).token);
  await rowOf(a).waitFor();
  expect(await rowsOf('Nodes').getByRole('button').count()).toBe(0);
});
