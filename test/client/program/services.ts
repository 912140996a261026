// The middleware fits the types of both frameworks. Nothing here runs.
import { type CallerEnv, type Client, callerOf, expressKeyAuth, honoKeyAuth } from 'conclave/client';
import express, { type Request } from 'express';
import { type Context, Hono } from 'hono';

export function services(client: Client): unknown[] {
  const hono = new Hono<CallerEnv>();
  hono.use('/orders/*', honoKeyAuth(client, { api: 'shop' }));
  hono.use(honoKeyAuth(client, { ip: (c: Context) => c.req.header('x-real-ip') }));
  hono.get('/orders/:id', honoKeyAuth(client, { scopes: ['read'] }), (c) =>
    c.text(c.get('caller').tenant + c.req.param('id')),
  );
  // @ts-expect-error: a handler is not given the key
  hono.get('/', (c) => c.text(c.get('caller').key));

  const app = express();
  app.use(expressKeyAuth(client, { ip: (request: Request) => request.get('x-real-ip') }));
  app.get('/orders/:id', expressKeyAuth(client), (request, response) => {
    response.json([callerOf(request).tenant.toUpperCase(), request.params.id.toUpperCase()]);
  });
  // @ts-expect-error: a handler is not given the key
  app.get('/', (request, response) => response.json(callerOf(request).key));
  return [hono, app];
}
