import { expect, test } from 'vitest';
import { TrustedProxies } from './exchange/trusted-proxies.ts';
import { gateway, upstream } from './rig.fixture.ts';

test.each([
  ['203.0.113.9', '203.0.113.9'],
  ['6.6.6.6, 203.0.113.9, 10.1.1.1', '203.0.113.9'],
  ['10.2.2.2,10.1.1.1', '10.2.2.2'],
  ['203.0.113.9:4711', '203.0.113.9'],
  ['[2001:DB8:0::1]:4711, fd00::1', '2001:db8::1'],
  ['::ffff:203.0.113.9, 192.168.0.7', '203.0.113.9'],
  ['6.6.6.6, unknown, 10.1.1.1', '10.1.1.1'],
  ['6.6.6.6, 0x7f.1', '10.0.0.1'],
])('behind trusted proxies, %j is %s', (chain, client) => {
  const proxies = new TrustedProxies(['10.0.0.0/8', 'fd00::/8', '::ffff:192.168.0.0/120']);
  expect(proxies.clientBehind('10.0.0.1', chain)).toBe(client);
});

test.each(['', 'lb.test', '10.0.0.0/33', '10.0.0.0/', '10/8', '::/129', '10.0.0.0/8/8'])('%j is no range', (range) => {
  expect(() => new TrustedProxies([range])).toThrow(`trusted_proxies: "${range}" is not an address or a CIDR range`);
});

async function seenWith(trustedProxies) {
  const stage = (exchange) => exchange.setHeader('x-client', exchange.clientAddress);
  const { call } = await gateway(await upstream(), { trustedProxies, stage });
  const claims = {
    'x-forwarded-for': ['6.6.6.6', '203.0.113.9'],
    'x-forwarded-proto': 'https',
    'x-real-ip': '6.6.6.6',
  };
  return (await call('/', { headers: { ...claims, forwarded: 'for=6.6.6.6', x_forwarded_for: '6.6.6.6', host: 'h' } }))
    .json.headers;
}

test('the claims of any other peer reach neither stages nor the upstream', async () => {
  const headers = await seenWith(['10.0.0.0/8']);
  expect(headers).toMatchObject({
    'x-client': '127.0.0.1',
    'x-forwarded-for': '127.0.0.1',
    'x-forwarded-proto': 'http',
    'x-forwarded-host': 'h',
  });
  expect(JSON.stringify(headers)).not.toContain('6.6.6.6');
});

test('those of a trusted one are kept and added to', async () => {
  expect(await seenWith(['127.0.0.1'])).toMatchObject({
    'x-client': '203.0.113.9',
    'x-forwarded-for': '6.6.6.6, 203.0.113.9, 127.0.0.1',
    'x-forwarded-proto': 'https',
  });
});

test.each([
  ['::ffff:10.0.0.1', '198.51.100.1, 192.0.2.9', '192.0.2.9'],
  ['10.0.0.1', '', '10.0.0.1'],
  ['::ffff:192.0.2.1', '192.0.2.9', '192.0.2.1'],
])('an admin request from %s that claims %j is from %s', (peer, claim, client) => {
  expect(new TrustedProxies(['10.0.0.0/8']).clientOf(peer, claim)).toBe(client);
});
