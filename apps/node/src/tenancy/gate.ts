import { type AdminOptions, createAdminListener, SELF_SERVICE_SEGMENTS } from '@conclave/admin';
import { ConclaveError } from '@conclave/core';
import { type Divert, hostnameOf } from '../admin-gate.ts';
import type { Settings } from '../config/schema.ts';
import { selfServicePrefixOf } from './settings.ts';

/** Takes a host name whole, and otherwise only its own few paths. Undefined where self-service is off. */
export function selfServiceGate(
  settings: Settings,
  options: Pick<AdminOptions, 'routes' | 'originOf' | 'logger'>,
): Divert | undefined {
  const { enabled, hostname } = settings.self_service;
  if (!enabled) return undefined;
  const authenticate = (): Promise<never> => Promise.reject(new ConclaveError('no_route'));
  const listener = createAdminListener({ ...options, authenticate, errorStyle: 'standard' });
  const name = hostnameOf(hostname);
  if (name) return (_, host) => (hostnameOf(host) === name ? listener : undefined);
  const base = `${selfServicePrefixOf(settings)}/v1/`;
  return (path) =>
    path.startsWith(base) && SELF_SERVICE_SEGMENTS.includes(path.slice(base.length).split('/')[0] ?? '')
      ? listener
      : undefined;
}
