import {
  ADMIN_LINKS,
  auditRoutes,
  authenticator,
  linkRoutes,
  nativeKeyRoutes,
  ownerRoutes,
  Portal,
  type Principal,
  planRoutes,
  type Route,
  selfServiceRoutes,
  tenantRoutes,
  tokenRoutes,
} from '@conclave/admin';
import type { Author } from '@conclave/core';
import { isOwnFormat } from '@conclave/definitions';
import { editedPlanOf, readTenant } from '@conclave/gateway';
import {
  AdminTokens,
  AuditLog,
  DeclaredTenants,
  Importer,
  NativeKeys,
  Owners,
  PortalUsers,
  Resets,
  reportPeppers,
  requirePeppers,
  Sessions,
  Tenants,
  Transactions,
  Verifier,
} from '@conclave/keys';
import { policyDocumentOf } from '@conclave/tyk';
import { selfServicePrefixOf, selfServiceUrlOf } from '../../config/tenancy.ts';
import { CONSOLE_FOLDER } from './console-folder.ts';
import { watchExpiries } from './key-expiry.ts';
import { setUpKeyRoutes } from './key-routes.ts';
import type { NodeParts } from './parts.ts';

/** The parts of a node that manage tenants, native keys and admin tokens. */
export type Tenancy = ReturnType<typeof setUpTenancy>;

export function setUpTenancy(parts: NodeParts) {
  const { config, stores, control, traffic } = parts;
  const { settings } = config;
  const { cluster, definitions } = control;
  const { context, source, keyring, meter } = traffic.keys;
  const { jwts } = traffic.auth.deps;
  const { unreachableNodes, catchUp, routes: tykKeyRoutes } = setUpKeyRoutes(parts);
  const transactions = new Transactions(context.store, (name) => keyring.publishChange(name));
  const keys = new NativeKeys(context, transactions);
  const resets = new Resets(context, transactions);
  const sessions = new Sessions(transactions, settings.self_service.session_seconds * 1000);
  const portalUsers = new PortalUsers({ context, transactions, sessions, jwts, keys: source });
  const tokens = new AdminTokens(transactions);
  const audit = new AuditLog(stores);
  const peppers = (): ReturnType<typeof reportPeppers> => reportPeppers(context, definitions.catalogue);
  watchExpiries(cluster, transactions, context.settings.expiryNoticeMs);

  // A key may name an API or a plan that was made through another node a moment ago.
  const caughtUp = (row: Route): Route => ({ ...row, handle: (call) => catchUp().then(() => row.handle(call)) });
  const keyDeps = { context, keys, unreachableNodes };
  const routes = [
    ...tenantRoutes({ context, unreachableNodes, tenants: new Tenants(context, transactions) }),
    ...ownerRoutes({
      resets,
      sessions,
      unreachableNodes,
      owners: new Owners(transactions),
      selfServiceUrl: (request) => selfServiceUrlOf(settings, request),
    }),
    ...nativeKeyRoutes({
      ...keyDeps,
      verifier: new Verifier(context, keyring, meter),
      importer: new Importer(context, transactions),
    }),
    ...planRoutes(definitions, context, (id, plan, before) =>
      before && isOwnFormat(definitions.catalogue.formats, 'policy', before)
        ? editedPlanOf(id, plan, before)
        : policyDocumentOf(id, plan, before),
    ),
  ].map(caughtUp);
  const prefix = selfServicePrefixOf(settings);
  const portal = settings.self_service.hostname ? new Portal(CONSOLE_FOLDER, prefix) : undefined;

  return {
    tokens,
    transactions,
    declared: new DeclaredTenants(context, transactions, readTenant),
    catchUp,
    routes: [
      ...tykKeyRoutes,
      ...routes,
      ...linkRoutes(resets, ADMIN_LINKS, 'Link'),
      ...tokenRoutes(tokens, () => context.store.now()),
      ...auditRoutes(audit, peppers),
    ],
    selfServiceRoutes: selfServiceRoutes({ ...keyDeps, prefix, portalUsers, sessions, resets, portal }).map(caughtUp),
    authenticate: authenticator(settings.secret, tokens),
    // The path is given as its pattern, since the real one may hold a key.
    onDenied: ({ operationId, method, path }: Route, { tenant }: Principal, author: Author) =>
      audit.recordDenial(author, { action: `admin.${operationId}`, object: `${method} ${path}`, tenant }),
    verifyPeppers: async () => requirePeppers(await peppers()),
  };
}
