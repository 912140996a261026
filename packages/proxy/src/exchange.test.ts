import { ConclaveError } from '@conclave/core';
import { describe, expect, test } from 'vitest';
import { connect, gateway, until, upstream } from './rig.fixture.ts';

const CHUNKED = { method: 'POST', headers: { 'transfer-encoding': 'chunked', connection: 'keep-alive' } };
const staged = async (stage, handler = undefined) => gateway(await upstream(handler), { stage });

describe("a request's body", () => {
  test.each([{ method: 'POST' }, CHUNKED])('can be read, twice, and is still forwarded (%#)', async (sent) => {
    const body = 'abcdefg'.repeat(50_000);
    const read = [];
    const { call } = await staged(async (exchange) => {
      read.push(String(await exchange.readBody(body.length)), String(await exchange.readBody(body.length)));
    });
    const { json } = await call('/', { ...sent, body });
    expect([...read, json.body].map((text) => text === body)).toEqual([true, true, true]);
    expect(json.headers['content-length']).toBe(String(body.length));
  });

  test.each([{ method: 'POST' }, CHUNKED])('is rejected if it is longer than may be held (%#)', async (sent) => {
    const { call } = await staged((exchange) => exchange.readBody(5));
    expect((await call('/', { ...sent, body: '123456' })).json.code).toBe('body_too_large');
  });

  test('is asked for when a stage reads it', async () => {
    const { port } = await staged((exchange) => exchange.readBody(5));
    const client = connect(port, 'PUT / HTTP/1.1\r\nHost: h\r\nExpect: 100-continue\r\nContent-Length: 3\r\n\r\n');
    await client.sees('100 Continue');
    client.socket.write('abc');
    await client.sees('"body":"abc"');
    expect(client.text).not.toContain('expect');
  });

  test('that never comes fails its reader', async () => {
    let reading;
    const { port } = await staged((exchange) => (reading = exchange.readBody(9)));
    const client = connect(port, 'PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 9\r\n\r\npart');
    await until('a stage reads', () => reading !== undefined);
    client.socket.destroy();
    await expect(reading).rejects.toMatchObject({ code: 'client_closed' });
  });

  test.each([undefined, 'the original'])('can be replaced: %s', async (body) => {
    const { call } = await staged((exchange) => exchange.replaceBody(Buffer.from('new')));
    expect((await call('/', { method: 'POST', body })).json).toMatchObject({
      body: 'new',
      headers: { 'content-length': '3' },
    });
  });

  test.each([{ method: 'POST' }, CHUNKED])('can be limited as it streams (%#)', async (sent) => {
    const bodies = [];
    const { call } = await staged(
      (exchange) => exchange.limitBody(100_000),
      (request, response) =>
        request.toArray().then(
          (chunks) => bodies.push(Buffer.concat(chunks).length) && response.end(),
          () => {},
        ),
    );
    expect((await call('/', { ...sent, body: 'x'.repeat(100_001) })).status).toBe(413);
    expect((await call('/', { ...sent, body: 'x'.repeat(100_000) })).status).toBe(200);
    expect(bodies).toEqual([100_000]);
  });
});

describe("a request's headers", () => {
  test('can be listed, replaced and removed', async () => {
    let seen;
    const { call } = await staged((exchange) => {
      seen = { cookie: exchange.header('cookie'), lines: exchange.rawHeaders().slice(0, 4) };
      exchange.setHeader('x-a', 'Zoë 日本');
      exchange.removeHeader('cookie');
    });
    const { json } = await call('/', {
      headers: ['X-A', '1', 'x-a', '2', 'Cookie', 'a=1', 'COOKIE', 'b=2', 'Host', 'h'],
    });
    expect(seen).toEqual({ cookie: 'a=1; b=2', lines: ['X-A', '1', 'x-a', '2'] });
    expect(Buffer.from(json.headers['x-a'], 'latin1').toString()).toBe('Zoë 日本');
    expect(json.headers).not.toHaveProperty('cookie');
  });

  test.each([
    (exchange) => exchange.setHeader('x-a', 'b\r\nx-admin: 1'),
    (exchange) => exchange.setResponseHeader('x-a', 'b\nc'),
    (exchange) => exchange.respond(200, { 'x a': 'b' }, ''),
  ])('take no text that would become another line (%#)', async (stage) => {
    expect((await (await staged(stage)).call('/')).json.code).toBe('invalid_header');
  });
});

describe('a response', () => {
  const withHeaders = (_request, response) =>
    response.writeHead(200, { 'X-A': 'theirs', 'X-B': 'b', Vary: 'Accept' }).end('body');

  test("is edited, whether it is the upstream's or a rejection", async () => {
    const { call } = await staged((exchange) => {
      exchange.setResponseHeader('x-a', 'ours');
      exchange.setResponseHeader('content-length', '1');
      exchange.removeResponseHeader('x-b');
      exchange.onResponse((head) =>
        head.setHeader('vary', `${head.header('vary')}, ${head.status}, ${head.fromUpstream}`),
      );
      if (exchange.path === '/no') exchange.reject('no_route');
    }, withHeaders);
    const passed = await call('/');
    expect(passed).toMatchObject({ text: 'body', headers: { 'x-a': 'ours', vary: 'Accept, 200, true' } });
    expect(passed.headers).not.toHaveProperty('x-b');
    expect((await call('/no')).headers).toMatchObject({ 'x-a': 'ours', vary: 'undefined, 404, false' });
  });

  test.each([
    ['GET', 'HEAD'],
    ['HEAD', 'GET'],
  ])('to a %s that a stage made a %s is empty, and ends', async (method, changed) => {
    const sized = (_request, response) => response.writeHead(200, { 'content-length': 4 }).end('body');
    const { call } = await staged((exchange) => Object.assign(exchange, { method: changed }), sized);
    expect(await call('/', { method })).toMatchObject({ status: 200, text: '' });
  });

  test('from a stage is the only one', async () => {
    const rig = await staged((exchange) => {
      exchange.respond(201, { 'set-cookie': ['a=1', 'b=2'], 'content-length': '99' }, 'Zoë');
      exchange.reject('no_route');
    });
    expect(await rig.call('/')).toMatchObject({ status: 201, text: 'Zoë', headers: { 'set-cookie': ['a=1', 'b=2'] } });
    expect(await rig.call('/', { method: 'HEAD' })).toMatchObject({ text: '', headers: { 'content-length': '4' } });
    expect(await rig.outcome()).toMatchObject({ status: 201, error: undefined, bytesOut: 4, upstream: undefined });
  });
});

test('what a stage or a hook throws costs that request alone, and stays out of the response', async () => {
  const fail = () => {
    throw new Error('private');
  };
  const rig = await staged((exchange) => {
    if (exchange.path === '/known') throw new ConclaveError('store_unavailable');
    if (exchange.path === '/stage') fail();
    if (exchange.path === '/hook') exchange.onResponse(fail);
    exchange.onEnd(fail);
  });
  expect((await rig.call('/known')).status).toBe(503);
  for (const path of ['/stage', '/hook']) {
    expect((await rig.call(path)).json).toEqual({ error: 'Internal error', code: 'internal_error' });
  }
  expect((await rig.call('/')).status).toBe(200);
  expect(rig.logs[0]).toMatchObject({ cause: 'private' });
});

test('the outcome has what analytics needs', async () => {
  const server = await upstream((request, response) =>
    request.resume().on('end', () => response.writeHead(202).end('12345')),
  );
  const rig = await gateway(server);
  await rig.call('/', { method: 'POST', body: 'abc' });
  const outcome = await rig.outcome();
  expect(outcome).toMatchObject({ status: 202, error: undefined, bytesIn: 3, bytesOut: 5, upstream: server.url });
  expect(outcome.upstreamMs).toBeGreaterThan(0);
  expect(outcome.totalMs).toBeGreaterThan(outcome.upstreamMs);
});
