import { once } from 'node:events';
import { createServer, type Server } from 'node:http';

/** Responds with a greeting and the request's method and URL. */
export async function startSampleUpstream(): Promise<Server> {
  const server = createServer(({ method, url }, response) => {
    response.setHeader('content-type', 'application/json');
    response.end(`${JSON.stringify({ message: 'Hello from the sample upstream', method, url })}\n`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}
