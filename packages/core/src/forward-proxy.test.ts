import { expect, test } from 'vitest';
import { destinationOf, proxyChooserOf } from './forward-proxy.ts';

const choose = proxyChooserOf({
  HTTP_PROXY: 'plain.test:3128',
  http_proxy: 'http://second.test',
  https_proxy: 'https://secure.test',
  NO_PROXY: 'Corp.test, .sub.test,*.star.test,port.test:81,10.0.0.0/8,192.0.2.1:81,[2001:db8::1]:81,fd00::/8',
});

test.each([
  ['http://a.test', 'plain.test:3128'],
  ['https://a.test', 'secure.test'],
  ...['localhost', '127.8.0.1', '[::1]', 'corp.test', 'a.corp.test', 'a.sub.test', 'a.star.test', 'port.test:81']
    .concat('10.1.2.3', '192.0.2.1:81', '[2001:db8::1]:81', '[fd00::2]')
    .map((host) => [`http://${host}`, undefined]),
  ...['xcorp.test', 'sub.test', 'star.test', 'port.test', '192.0.2.1', '[2001:db8::1]'].map((host) => [
    `http://${host}`,
    'plain.test:3128',
  ]),
])('%s goes through %s', (url, proxy) => {
  expect(choose(destinationOf(new URL(url)))?.host).toBe(proxy);
});

test('rejects a proxy that it cannot use, and does not quote it', () => {
  expect(() => proxyChooserOf({ HTTPS_PROXY: 'socks5://a:secret@b' })).toThrow(
    /HTTPS_PROXY must be an http:\/\/ or https:\/\/ URL$/,
  );
  expect(proxyChooserOf({ HTTP_PROXY: '', NO_PROXY: '*' })).toBeUndefined();
});
