import { describe, expect, test } from 'vitest';
import { connect, curl, gateway, upstream } from './rig.fixture.ts';

const fail = () => {
  throw new Error('a bug');
};

describe.each(['--http1.1', '--http2-prior-knowledge'])("a bug in the node's own handling (%s)", (protocol) => {
  const handlers = { '/throws': () => fail, '/rejects': () => async () => fail(), '/gate': fail };

  test('costs that request alone, and is logged', async () => {
    const rig = await gateway(await upstream(), { internalHandler: (path) => handlers[path]?.() });
    for (const path of ['/throws', '/rejects'])
      expect(await curl(protocol, '-w', '%{http_code}', rig.url + path)).toMatch(/internal_error.*500$/s);
    await expect(curl(protocol, `${rig.url}/gate`)).rejects.toThrow();
    expect(rig.logs.map(({ cause }) => cause)).toEqual(['a bug', 'a bug', 'a bug']);
    expect((await rig.call('/')).status).toBe(200);
  });
});

test('an absolute target replaces a valid Host, and does not excuse an invalid one', async () => {
  const internalHandler = () => (request, response) => response.end(`<${request.headers.host} ${request.url}>`);
  const rig = await gateway(await upstream(), { internalHandler });
  const send = (host) =>
    connect(rig.port, `GET http://x/a HTTP/1.1\r\nHost: ${host}\r\nConnection: close\r\n\r\n`).closed;
  expect(await send('other')).toMatch(/<x \/a>$/);
  expect(await send('a b')).toMatch(/^HTTP\/1.1 400 /);
});
