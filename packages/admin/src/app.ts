import { hash, subtle } from 'node:crypto';
import type { IncomingMessage, RequestListener } from 'node:http';
import {
  type Author,
  ConclaveError,
  type ErrorFormat,
  inSlices,
  isClusterError,
  type JsonObject,
  jsonBytes,
  type Logger,
  validate,
} from '@conclave/core';
import { PartialCommitError } from '@conclave/store';
import { getRequestListener } from '@hono/node-server';
import { type Context, Hono } from 'hono';
import type { Authenticate } from './authenticate.ts';
import { readBody } from './body.ts';
import { ANYONE, type Principal, permissionError } from './principal.ts';
import { oncePathOf, type Route, SMALL_BODY_BYTES } from './route.ts';

/** A write that a principal was not allowed to make. */
export interface Denial {
  readonly principal: Principal;
  readonly author: Author;
  /** The path's parameters, any of which may be a secret. */
  readonly params: Readonly<Record<string, string>>;
  /** Throws unless the body is a small object. */
  readDocument(): Promise<JsonObject>;
}

export interface AdminOptions {
  /** Where two routes match a request, the earlier wins. */
  readonly routes: readonly Route[];
  readonly authenticate: Authenticate;
  readonly errorFormat: ErrorFormat;
  readonly logger: Logger;
  /** The client's address, and this node's id. */
  originOf(incoming: IncomingMessage): Pick<Author, 'address' | 'node'>;
  /** Waits while a starting node may yet find that its secret is wrong. Open reads, such as probes, do not wait. */
  awaitStart?(): Promise<void>;
  /** The node is drained or stopping. */
  isLeaving?(): boolean;
  /** Called for each write that a principal was not allowed to make. */
  onDenied?(row: Route, denial: Denial): Promise<void>;
}

/** Requests whose caller is known to be an operator of the whole cluster. */
const ofOperators = new WeakSet<Request>();

export function createAdminListener(options: AdminOptions): RequestListener {
  const { routes, authenticate, errorFormat, logger } = options;
  const errorResponse = ({ code, detail }: ConclaveError, extra: Record<string, string> = {}): Response => {
    const { status, contentType, body } = errorFormat.admin(code, detail);
    const headers = new Headers({ 'content-type': contentType, ...extra });
    if (status === 401) headers.set('www-authenticate', 'Bearer');
    if (status === 503 || code === 'admin_throttled') headers.set('retry-after', '1');
    return new Response(body, { status, headers });
  };

  const app = new Hono({ strict: false });
  for (const row of routes) {
    const paths = row.retry === 'once_path' ? [row.path, oncePathOf(row.path)] : [row.path];
    app.on(row.method, paths, (context) => serve(row, context, options));
  }
  for (const path of new Set(routes.map((row) => row.path))) {
    const allow = routes.filter((row) => row.path === path).map(({ method }) => method);
    app.all(path, () => errorResponse(new ConclaveError('method_not_allowed'), { allow: allow.join(', ') }));
  }
  app.notFound(async ({ req, env }: Context) => {
    await authenticate(req.raw, options.originOf(env.incoming).address);
    return errorResponse(new ConclaveError('admin_route_not_found'));
  });
  app.onError((error, { req }) => {
    if (error instanceof ConclaveError) {
      if (!isClusterError(error.code) || ofOperators.has(req.raw)) return errorResponse(error);
      return errorResponse(
        new ConclaveError(error.code, error instanceof PartialCommitError ? error.outcome : undefined),
      );
    }
    // The path is not logged, since it may hold a key.
    logger.error({ stack: error.stack }, 'An admin request failed');
    return errorResponse(new ConclaveError('internal_error'));
  });
  // HAProxy's health check is HTTP/1.0 with no Host, of which Hono could otherwise make no URL.
  return getRequestListener(app.fetch, { overrideGlobalObjects: false, hostname: 'localhost' });
}

async function serve(row: Route, { req, env }: Context, options: AdminOptions): Promise<Response> {
  const request = req.raw;
  if (!row.open || row.method !== 'GET') await options.awaitStart?.();
  const origin = options.originOf(env.incoming);
  const principal = await (row.open
    ? (row.authenticate?.(request, origin) ?? ANYONE)
    : options.authenticate(request, origin.address));
  if (!row.open && principal.tenant === undefined) ofOperators.add(request);
  const caller = { actor: principal.actor, actorName: principal.name, ...origin };
  const denial = row.open ? undefined : permissionError(row, principal);
  const mayTry = denial && row.dryRunRole && !permissionError({ ...row, role: row.dryRunRole }, principal);
  const tried = mayTry ? await readBody(request, row).catch(() => undefined) : undefined;
  if (denial && tried?.document.dry_run !== true) {
    const readDocument = async (): Promise<JsonObject> =>
      (tried ?? (await readBody(request, { ...row, maxBodyBytes: SMALL_BODY_BYTES }))).document;
    if (row.method !== 'GET')
      await options.onDenied?.(row, { principal, author: caller, params: req.param(), readDocument });
    throw denial;
  }
  const query = row.query && validate(row.query, req.query(), 'invalid_request');
  const { bytes, document, warnings: bodyWarnings } = tried ?? (await readBody(request, row));
  const body = row.body && validate(row.body, document, 'invalid_request');
  // Actors of self-service are named within their tenant only.
  const takesKey = !row.open && row.method !== 'GET';
  const author = { ...caller, idempotencyId: takesKey ? await idempotencyIdOf(caller.actor, req, bytes) : undefined };
  const result = await row.handle({
    query,
    body,
    document,
    bodyWarnings,
    principal,
    author,
    request,
    param: (name) => req.param(name) ?? '',
  });
  const response = result instanceof Response ? result : await jsonResponse(result, row.status ?? 200);
  if (!response.headers.has('cache-control')) response.headers.set('cache-control', 'no-store');
  // A client that knows other nodes moves to one, before this node's connections close under its requests.
  if (!row.open && options.isLeaving?.()) response.headers.set('x-conclave-leaving', 'true');
  return response;
}

/** In slices, since a listing of definitions may be large. */
async function jsonResponse(value: unknown, status: number): Promise<Response> {
  const body = Buffer.concat(await inSlices(jsonBytes(value)));
  return new Response(body, { status, headers: { 'content-type': 'application/json' } });
}

/**
 * An `Idempotency-Key` is scoped to the actor and the exact request, so a key reused by mistake suppresses no write.
 */
async function idempotencyIdOf(
  actor: string,
  { method, path, raw }: Context['req'],
  body: Buffer,
): Promise<string | undefined> {
  const key = raw.headers.get('idempotency-key');
  if (!key) return undefined;
  // Off the event loop, since the body may be large.
  const digest = Buffer.from(await subtle.digest('SHA-256', body as Buffer<ArrayBuffer>)).toString('hex');
  const usualPath = path.replace(oncePathOf('/tyk/v1/'), '/tyk/v1/');
  return hash('sha256', JSON.stringify([actor, key, method, usualPath, digest]), 'base64url');
}
