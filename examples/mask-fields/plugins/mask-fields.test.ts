import { testPlugin } from 'conclave/plugin';
import { expect, test } from 'vitest';
import maskFields from './mask-fields.ts';

const config = { fields: ['card'], unless_scope: 'pii:read' };
const upstream = () => Response.json({ orders: [{ id: 7, card: '4242424242424242' }] });

test('a card number keeps its last four digits', async () => {
  const response = await testPlugin(maskFields, { config, upstream }).fetch('/1');
  expect(await response.json()).toEqual({ orders: [{ id: 7, card: '****4242' }] });
});

test('a caller with the scope sees all of it', async () => {
  const caller = { id: 'support', scopes: ['pii:read'] };
  const response = await testPlugin(maskFields, { config, upstream, caller }).fetch('/1');
  expect(await response.text()).toContain('4242424242424242');
});
