import type { Role, Session } from '@conclave/admin/views';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';

const ROLES: readonly Role[] = ['viewer', 'key_manager', 'admin'];

export const SessionContext = createContext<Session | undefined>(undefined);

export const useSession = (): Session => useContext(SessionContext) as Session;

/** Only decides what is offered; the server decides what is allowed. */
export const useRole = (least: Role): boolean => ROLES.indexOf(useSession().role) >= ROLES.indexOf(least);
