import { afterAll, it } from 'vitest';
import { address, NameServer, service } from '../support/dns.js';
import { a, cluster, go, isSound, openConsole, page, useConsole, visit } from './fixture.js';

const dns = await NameServer.start();
afterAll(() => dns.stop());
useConsole({ conf: { upstreams: { name_servers: [dns.address] } } });

it('shows targets from DNS, and a lookup that fails', async () => {
  await openConsole();
  dns.zone = {
    'shop.test': [service('pod.test', cluster.upstream.port, { priority: 7, weight: 3 })],
    'pod.test': [address('127.0.0.1')],
  };
  await a.must('POST /tyk/v1/apis', {
    id: 'shop',
    path: '/shop',
    upstream: { url: 'http://shop.test', discover: 'srv' },
  });
  await visit('apis/shop/upstreams');
  await page.sees('1 target from the SRV records of shop.test');
  await page.getByRole('row', { name: `${cluster.upstream.url} 7 3` }).waitFor();

  dns.fault = () => 'servfail';
  await page.sees('SERVFAIL');
  await isSound();
  await go('APIs');
  await page.sees('DNS lookup failing');
});
