import { ConclaveError } from '@conclave/core';
import { type ConsoleSession, type PortalUser, ROLES, type Role } from '@conclave/keys';
import type { Route } from './route.ts';

/** The authenticated caller of an admin request. */
export interface Principal {
  readonly actor: string;
  readonly role: Role;
  /** Restricts the token to this tenant. */
  readonly tenant: string | undefined;
  readonly tokenId?: string;
  /** The place in `secret` of the one that the caller showed. */
  readonly secretIndex?: number;
  readonly name?: string;
  /** Set where a console cookie authenticated the request. */
  readonly session?: ConsoleSession;
  /** The token's expiry, in Unix milliseconds. */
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
