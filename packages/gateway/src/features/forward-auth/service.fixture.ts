import { once } from 'node:events';
import http from 'node:http';
import { onTestFinished } from 'vitest';
import { serve } from '../../harness.fixture.ts';

/** Admits whoever shows `x-badge`, as that user. */
export function byBadge({ headers }, response) {
  if (headers['x-badge']) response.setHeader('x-user', headers['x-badge']).end();
  else response.writeHead(401).end('Who?');
}

export const ADA = { headers: { 'x-badge': 'ada' } };

/** `calls` gets each request. */
export async function startService(handler = byBadge) {
  const calls = [];
  const server = http.createServer(async (request, response) => {
    const { method, url, headers } = request;
    calls.push({ method, url, headers, body: Buffer.concat(await request.toArray()).toString() });
    handler(calls.at(-1), response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { calls, url: `http://127.0.0.1:${server.address().port}` };
}

/** An API whose service is `handler`, and which copies `x-user`. */
export async function guarded({ handler, fields, path = '/check', options, ...own } = {}) {
  const { calls, url } = await startService(handler);
  const forward_auth = { url: url + path, copy_headers: ['x-user'], ...own };
  return { calls, ...(await serve({ kind: 'api', forward_auth, ...fields }, options)) };
}
