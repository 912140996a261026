import type { RequestListener } from 'node:http';
import { FORWARD_PATH } from '@conclave/cluster';
import type { Settings } from './config/schema.ts';

/** Gives the handler of a request that is the node's own, and undefined for one that is to be proxied. */
export type Divert = (path: string, host: string) => RequestListener | undefined;

export interface HealthPaths {
  readonly livenessPath: string;
  readonly readinessPath: string;
}

export function healthPathsOf(settings: Settings): HealthPaths {
  return {
    livenessPath: `/${settings.health_check_endpoint_name || 'hello'}`,
    readinessPath: `/${settings.readiness_check_endpoint_name || 'ready'}`,
  };
}

export function hasControlPort({ control_api_port, listen_port }: Settings): boolean {
  return control_api_port !== 0 && control_api_port !== listen_port;
}

/** The health checks answer on both ports, and the admin API on one. */
export function adminGate(settings: Settings, admin: RequestListener, port: 'proxy' | 'control'): Divert {
  const { livenessPath, readinessPath } = healthPathsOf(settings);
  const hasAdmin = port === 'control' || !hasControlPort(settings);
  const hostname = settings.control_api_hostname.toLowerCase();
  return (path, host) => {
    if (path === livenessPath || path === readinessPath) return admin;
    if (!hasAdmin || !path.startsWith('/tyk/')) return undefined;
    // Peers call the advertised address, whatever name the operators use.
    return hostname === '' || path === FORWARD_PATH || host.toLowerCase().replace(/:\d+$/, '') === hostname
      ? admin
      : undefined;
  };
}
