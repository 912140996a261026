import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';

/** Sends `line` ("GET /path") to a loopback port. An object as `body` goes as JSON. With `ca` it speaks TLS. */
export function request(port, line, { headers = {}, body, agent = false, timeout = 30_000, ca } = {}) {
  const [method, path] = line.split(' ');
  const payload = body === undefined || typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
  return new Promise((resolve, reject) => {
    const options = { host: '127.0.0.1', port, method, path, headers, agent, timeout, ca };
    const sent = (ca ? https : http).request(options, (response) => {
      response
        .toArray()
        .then((chunks) => {
          const text = Buffer.concat(chunks).toString();
          const json = response.headers['content-type']?.includes('json') && text ? JSON.parse(text) : undefined;
          resolve({ status: response.statusCode, headers: response.headers, text, json });
        })
        .catch(reject);
    });
    if (payload !== undefined && !headers['transfer-encoding'])
      sent.setHeader('content-length', Buffer.byteLength(payload));
    sent.on('timeout', () => sent.destroy(new Error(`No response to ${line}`)));
    sent.on('error', reject).end(payload);
  });
}

/** A server on loopback with `port`, `url` and `stop`. */
export async function startServer(handler) {
  const server = http.createServer({ keepAliveTimeout: 60_000 }, handler);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  async function stop() {
    server.close().closeAllConnections();
    await once(server, 'close');
  }
  return { server, port, url: `http://127.0.0.1:${port}`, stop };
}

/** An upstream that responds with the request as JSON, and counts its `hits`. */
export async function startEcho() {
  const echo = await startServer(async (incoming, response) => {
    echo.hits++;
    const { method, url, headers } = incoming;
    const body = Buffer.concat(await incoming.toArray().catch(() => [])).toString();
    response.setHeader('content-type', 'application/json').end(JSON.stringify({ method, url, headers, body }));
  });
  return Object.assign(echo, { hits: 0 });
}

/** Runs `send` in `count` loops until `stop()`, which gives how often each outcome came: a status or an error code. */
export function startLoad(send, count = 4) {
  const outcomes = {};
  const deadline = performance.now() + 10 * 60_000;
  let isRunning = true;
  async function loop(number) {
    while (isRunning && performance.now() < deadline) {
      const outcome = await send(number).then(
        ({ status }) => status,
        (error) => error.code ?? error.message,
      );
      outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
    }
  }
  const all = Array.from({ length: count }, (_, number) => loop(number));
  return {
    outcomes,
    async stop() {
      isRunning = false;
      await Promise.all(all);
      return outcomes;
    },
  };
}
