// The API with which a tenant's users manage their keys, on the proxy's port.
import { ConclaveError, hasCode } from '@conclave/core';
import {
  describePortalUser,
  isoOf,
  isSession,
  ownKeyEditSchema,
  ownNewKeySchema,
  type PortalUser,
  type PortalUsers,
  portalUserViewSchema,
  type Resets,
  type Sessions,
} from '@conclave/keys';
import { z } from 'zod';
import { bearerOf } from '../../authenticate.ts';
import { linkPage, wantsPage } from '../../browser/link-page.ts';
import type { Portal } from '../../browser/portal.ts';
import { type Route, type RouteInput, route, SMALL_BODY_BYTES } from '../../route.ts';
import { type KeyActionOptions, keyActions } from './key-actions.ts';
import { linkRoutes, orGonePage } from './links.ts';

export interface SelfServiceOptions extends KeyActionOptions {
  readonly prefix: string;
  readonly portalUsers: PortalUsers;
  readonly sessions: Sessions;
  readonly resets: Resets;
  readonly portal: Portal | undefined;
  /** Further routes that need a signed-in caller. */
  readonly ownRoutes: readonly Route[];
}

/** The path segments after the prefix and `/v1/`. Every other path is left to the APIs. */
export const SELF_SERVICE_SEGMENTS = ['api-keys', 'me', 'links', 'sign-in', 'sign-out'];

const sourcesSchema = z.object({
  items: z.array(
    z.object({
      id: z.string(),
      type: z.enum(['user', 'group']),
      name: z.string().nullable(),
      permissions: z.array(z.string()),
    }),
  ),
});

const portalUserOf = ({ principal }: RouteInput<unknown, unknown>): PortalUser => principal.portalUser as PortalUser;

function credentialOf(request: Request, { portal }: SelfServiceOptions): string {
  return bearerOf(request.headers) ?? request.headers.get('x-api-key') ?? portal?.sessionOf(request) ?? '';
}

function portalUserRoutes(options: SelfServiceOptions): Route[] {
  const base = `${options.prefix}/v1`;
  return [
    route({
      method: 'GET',
      path: `${base}/me`,
      operationId: 'getMe',
      summary: 'Read the tenant, its plan, the quota that is left and 30 days of use',
      response: portalUserViewSchema,
      handle: (call) => describePortalUser(options.context, portalUserOf(call)),
    }),
    route({
      method: 'GET',
      path: `${base}/api-keys/permission-sources`,
      operationId: 'listPermissionSources',
      summary: 'List the owners that the caller can make keys for, with the scopes that each can give',
      response: sourcesSchema,
      handle(call) {
        const { sources, tenant } = portalUserOf(call);
        const usable = (permissions: readonly string[]): string[] =>
          permissions.filter((each) => tenant.permissions?.includes(each) ?? true);
        return {
          items: sources.map(({ id, type, name = null, permissions }) => ({
            id,
            type,
            name,
            permissions: usable(permissions),
          })),
        };
      },
    }),
    ...options.ownRoutes,
    ...keyActions(options, {
      path: `${base}/api-keys`,
      title: 'OwnKey',
      creation: ownNewKeySchema,
      edit: ownKeyEditSchema,
      inputOf(call) {
        const { tenant, owner } = portalUserOf(call);
        return [tenant.id, { ...call.body, owner: call.body.owner ?? owner?.id }];
      },
    }),
    route({
      method: 'POST',
      path: `${base}/sign-out`,
      operationId: 'signOut',
      summary: 'End the session',
      response: z.object({ signed_out: z.literal(true) }),
      async handle(call) {
        const token = credentialOf(call.request, options);
        if (!isSession(token)) throw new ConclaveError('invalid_request', 'only a session can be ended');
        await options.sessions.signOut(portalUserOf(call).manager.author, token);
        const body = { signed_out: true };
        return options.portal?.hasSent(call.request) ? options.portal.respond(call.request, '', body) : body;
      },
    }),
  ];
}

function unlessEnded(error: unknown): void {
  if (!hasCode(error, 'sign_in_required')) throw error;
}

function signInRoutes({ prefix, sessions, portal }: SelfServiceOptions): Route[] {
  const link = { path: `${prefix}/v1/sign-in/:token`, open: true } as const;
  return [
    route({
      ...link,
      method: 'GET',
      operationId: 'showSignInLink',
      summary: 'Show the button that signs in, and use nothing up',
      response: 'text/html',
      handle: () =>
        portal?.site.page() ??
        linkPage({ title: 'Manage your API keys', text: 'This link signs you in once.', button: 'Sign in' }),
    }),
    route({
      ...link,
      method: 'POST',
      operationId: 'signIn',
      summary: 'Trade a sign-in link for a session, to be sent as a bearer token',
      response: z.object({ session: z.string(), expires_at: z.iso.datetime() }),
      errors: ['link_gone'],
      handle: ({ param, author, request }) =>
        orGonePage(request, async () => {
          const isPortal = portal?.hasSent(request);
          const { token, expiresAt } = await sessions.signIn({ ...author, actor: 'link' }, param('token'));
          if (portal && isPortal) {
            const replaced = portal.sessionOf(request);
            if (replaced) await sessions.signOut({ ...author, actor: 'link' }, replaced).catch(unlessEnded);
            return portal.respond(request, token, { expires_at: isoOf(expiresAt) });
          }
          if (!wantsPage(request)) return { session: token, expires_at: isoOf(expiresAt) };
          const text = `Send this as a bearer token to ${prefix}/v1/api-keys. It is good until ${isoOf(expiresAt)}.`;
          return linkPage({ title: 'You are signed in', text, secrets: { Session: token } });
        }),
    }),
  ];
}

export function selfServiceRoutes(options: SelfServiceOptions): Route[] {
  const guarded = portalUserRoutes(options).map(
    (row): Route => ({
      ...row,
      open: true,
      maxBodyBytes: SMALL_BODY_BYTES,
      errors: [...(row.errors ?? []), 'sign_in_required', 'keys_cannot_manage', 'user_unknown', 'user_disabled'],
      async authenticate(request, origin) {
        const hint = request.headers.get('x-conclave-tenant') ?? undefined;
        const portalUser = await options.portalUsers.identify(credentialOf(request, options), origin, hint);
        options.portal?.requireShown(request, portalUser);
        return { actor: portalUser.manager.author.actor, role: 'viewer', tenant: portalUser.tenant.id, portalUser };
      },
    }),
  );
  const { resets, prefix, portal } = options;
  const links = linkRoutes(resets, `${prefix}/v1/links`, 'OwnLink', portal?.site);
  return [...guarded, ...signInRoutes(options), ...links, ...(portal?.routes() ?? [])];
}
