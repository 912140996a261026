import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import dnsPacket from 'dns-packet';
import { expect, onTestFinished, test } from 'vitest';
import { address, NameServer, service } from '../../../../test/support/dns.js';
import { DnsClient, parseNameServer } from './dns-client.ts';
import { Lookup } from './lookup.ts';

async function nameServer(zone) {
  const server = Object.assign(await NameServer.start(), { zone });
  onTestFinished(() => server.stop());
  return server;
}

/** Each call looks `shop.test` up again. */
function looker(type, ...servers) {
  const client = new DnsClient(servers.map(({ address }) => address));
  let last: Lookup | undefined;
  return async () => {
    last = new Lookup(client, last);
    const { targets, ...rest } = await last.run({ type, name: 'shop.test' });
    return {
      ...rest,
      targets: targets?.map((target) =>
        Object.values(target)
          .filter((each) => each !== undefined)
          .join(' '),
      ),
    };
  };
}

test('every address counts once, behind an alias too, and the shortest TTL applies', async () => {
  const pods = [address('10.0.0.2', 60), address('fd00::1', 30), address('10.0.0.1', 60), address('10.0.0.1', 60)];
  const dns = await nameServer({ 'shop.test': [{ type: 'CNAME', data: 'pods.test', ttl: 7 }], 'pods.test': pods });
  expect(await looker('addresses', dns)()).toEqual({ targets: ['10.0.0.1 1', '10.0.0.2 1', 'fd00::1 1'], ttlMs: 7000 });
});

test.each([false, true])(
  'SRV gives ports, priorities, weights and its own TTL; addresses in its response: %s',
  async (addsAddresses) => {
    const dns = await nameServer({
      'shop.test': [
        service('c.test', 83, { priority: 20, ttl: 9 }),
        service('a.test', 81, { priority: 10, weight: 6, ttl: 9 }),
        service('b.test', 82, { priority: 10, ttl: 9 }),
      ],
      'a.test': [address('10.0.0.1', 60), address('fd00::1', 60)],
      'b.test': [address('10.0.0.2', 60)],
      'c.test': [address('10.0.0.3', 60)],
    });
    dns.addsAddresses = addsAddresses;
    const targets = ['10.0.0.1 81 10 3', '10.0.0.2 82 10 0.01', 'fd00::1 81 10 3', '10.0.0.3 83 20 1'];
    expect(await looker('srv', dns)()).toEqual({ targets, ttlMs: 9000 });
    expect(dns.queries).toHaveLength(addsAddresses ? 1 : 7);
  },
);

test('a query that fails keeps its own last result, while the others move on', async () => {
  const dns = await nameServer({ 'shop.test': [address('10.0.0.1', 60), address('fd00::1', 60)] });
  const look = looker('addresses', dns);
  await look();
  dns.zone['shop.test'] = [address('10.0.0.2', 60)];
  dns.fault = ({ type }) => type === 'AAAA' && 'servfail';
  for (const _ of [1, 2])
    expect(await look()).toEqual({
      targets: ['10.0.0.2 1', 'fd00::1 1'],
      ttlMs: 0,
      error: 'AAAA shop.test: 127.0.0.1: SERVFAIL',
    });
});

test('a name with no record gives no set, and only the target "." gives an empty one', async () => {
  const dns = await nameServer({});
  expect(await looker('addresses', dns)()).toEqual({ ttlMs: 0, error: 'shop.test has no A or AAAA record' });
  dns.zone['shop.test'] = [service('gone.test', 80)];
  expect(await looker('srv', dns)()).toEqual({ ttlMs: 0, error: expect.stringContaining('no SRV record that leads') });
  dns.zone['shop.test'] = [service('.', 0, { ttl: 5 })];
  expect(await looker('srv', dns)()).toEqual({ targets: [], ttlMs: 5000 });
});

test('a large set comes over TCP, and is cut at the bound with an error', async () => {
  const dns = await nameServer({
    'shop.test': Array.from({ length: 1001 }, (_, at) => address(`10.0.${at >> 8}.${at & 255}`)),
  });
  const { targets, error } = await looker('addresses', dns)();
  expect([targets.length, error]).toEqual([1000, expect.stringContaining('more than 1000 targets')]);
  expect(dns.queries).toContain('tcp A shop.test');
});

test('more hosts than may be asked for at once are all looked up', async () => {
  const hosts = Array.from({ length: 50 }, (_, at) => [`pod${at}.test`, [address(`10.0.0.${at}`)]]);
  const dns = await nameServer({ 'shop.test': hosts.map(([host]) => service(host, 80)), ...Object.fromEntries(hosts) });
  expect((await looker('srv', dns)()).targets).toHaveLength(50);
});

test('a silent server is passed over, and not asked first again', async () => {
  const [silent, working] = [await nameServer({}), await nameServer({ 'shop.test': [address('10.0.0.1')] })];
  silent.fault = () => 'silence';
  const look = looker('addresses', silent, working);
  for (const _ of [1, 2]) expect((await look()).targets).toEqual(['10.0.0.1 1']);
  expect(silent.queries).toHaveLength(2);
});

test('garbage, and a response to another query, are ignored', async () => {
  const socket = createSocket('udp4').on('message', (bytes, from) => {
    const { id, questions } = dnsPacket.decode(bytes);
    const response = (data, fields) =>
      dnsPacket.encode({
        type: 'response',
        id,
        questions,
        answers: [{ name: 'shop.test', ...address(data) }],
        ...fields,
      });
    const other = { questions: [{ type: 'A', name: 'other.test' }] };
    for (const each of [
      Buffer.from('junk'),
      response('10.6.6.6', { id: id ^ 1 }),
      response('10.6.6.6', other),
      response('10.0.0.1'),
    ])
      socket.send(each, from.port, from.address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void socket.close());
  const { answers } = await new DnsClient([`127.0.0.1:${socket.address().port}`]).query('shop.test', 'A');
  expect(answers).toMatchObject([{ data: '10.0.0.1' }]);
});

test('a name server is an IP address, with or without a port', () => {
  expect(['::1', '[::1]:54', '10.0.0.1:54', 'dns.test', '10.0.0.1:0', '10.0.0.1:65536'].map(parseNameServer)).toEqual([
    { host: '::1', port: 53 },
    { host: '::1', port: 54 },
    { host: '10.0.0.1', port: 54 },
    undefined,
    undefined,
    undefined,
  ]);
});

test("a host's addresses are asked for again only after their own TTL", async () => {
  const services = [service('long.test', 80, { ttl: 0 }), service('short.test', 80, { ttl: 0 })];
  const zone = (last) => ({
    'shop.test': services,
    'long.test': [address(`10.0.1.${last}`, 3600)],
    'short.test': [address(`10.0.2.${last}`, 0)],
  });
  const dns = Object.assign(await nameServer(zone(1)), { addsAddresses: false });
  const client = new DnsClient([dns.address]);
  const settings = { type: 'srv', name: 'shop.test', maxTtlMs: 3_600_000 };
  const first = new Lookup(client, undefined);
  await first.run(settings);
  dns.zone = zone(2);
  const { targets } = await new Lookup(client, first).run(settings);
  expect(targets.map((target) => target.address)).toEqual(['10.0.1.1', '10.0.2.2']);
});
