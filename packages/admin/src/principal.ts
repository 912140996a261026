import { ConclaveError } from '@conclave/core';
import { type ConsoleSession, type PortalUser, ROLES, type Role } from '@conclave/keys';
import type { Route } from './route.ts';

/** Whom an admin request speaks for. */
export interface Principal {
  readonly actor: string;
  readonly role: Role;
  /** The one tenant that it is bound to. */
  readonly tenant: string | undefined;
  /** Of its admin token. */
  readonly tokenId?: string;
  readonly name?: string;
  /** Where a cookie has authenticated it. */
  readonly session?: ConsoleSession;
  /** Unix milliseconds, where its token expires. */
  readonly expiresAt?: number;
  /** The caller of a self-service route. */
  readonly portalUser?: PortalUser;
}

/** The caller of an open route. */
export const ANYONE: Principal = { actor: 'anyone', role: 'viewer', tenant: '' };

export function roleOf({ role, method }: Route): Role {
  return role ?? (method === 'GET' ? 'viewer' : 'admin');
}

export function permissionError(row: Route, { role, tenant }: Principal): ConclaveError | undefined {
  if (ROLES.indexOf(role) < ROLES.indexOf(roleOf(row)))
    return new ConclaveError('admin_forbidden', `it needs the role ${roleOf(row)}`);
  if (tenant !== undefined && !row.tenantAware)
    return new ConclaveError('admin_forbidden', 'it needs a token that is not bound to a tenant');
  return undefined;
}
