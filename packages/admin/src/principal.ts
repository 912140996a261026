import { ConclaveError } from '@conclave/core';
import type { Route } from './route.ts';

/** Each may do all that the one before may. */
export const ROLES = ['viewer', 'key_manager', 'admin'] as const;

export type Role = (typeof ROLES)[number];

/** Whom an admin request speaks for. */
export interface Principal {
  readonly actor: string;
  readonly role: Role;
  /** The one tenant that it is bound to. */
  readonly tenant: string | undefined;
}

/** The caller of an open route. */
export const ANYONE: Principal = { actor: 'anyone', role: 'viewer', tenant: '' };

export function roleOf({ role, method }: Route): Role {
  return role ?? (method === 'GET' ? 'viewer' : 'admin');
}

export function refusalOf(row: Route, { role, tenant }: Principal): ConclaveError | undefined {
  if (ROLES.indexOf(role) < ROLES.indexOf(roleOf(row)))
    return new ConclaveError('admin_forbidden', `it needs the role ${roleOf(row)}`);
  if (tenant !== undefined && !row.tenantAware)
    return new ConclaveError('admin_forbidden', 'it needs a token that is not bound to a tenant');
  return undefined;
}
