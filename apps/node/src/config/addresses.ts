import { CONSOLE_PATH } from '@conclave/admin';
import { hostnameOf } from './fields.ts';
import type { Config } from './load.ts';
import type { Settings } from './schema.ts';

export function hasControlPort({ control_api_port, listen_port }: Settings): boolean {
  return control_api_port !== 0 && control_api_port !== listen_port;
}

/**
 * Host names that serve only the admin API. Tyk also proxies under `control_api_hostname`, so Tyk's defaults do too.
 */
export function adminOnlyHostnames({ settings, isTyk }: Config): string[] {
  return [settings.console.hostname, isTyk ? '' : settings.control_api_hostname].map(hostnameOf).filter(Boolean);
}

/** Undefined where every origin of the admin API also proxies. */
export function consoleUrlOf(config: Config, { scheme, port }: { scheme: string; port: number }): string | undefined {
  const { settings } = config;
  const { listen_address: address, control_api_hostname: adminName } = settings;
  const own = ['', '0.0.0.0', '::'].includes(address) ? 'localhost' : address.replace(/.*:.*/, '[$&]');
  const host = adminOnlyHostnames(config)[0] ?? (hasControlPort(settings) ? adminName || own : undefined);
  return host && `${scheme}://${host}:${port}${CONSOLE_PATH}`;
}

export function healthPathsOf(settings: Settings): { livenessPath: string; readinessPath: string } {
  return {
    livenessPath: `/${settings.health_check_endpoint_name || 'hello'}`,
    readinessPath: `/${settings.readiness_check_endpoint_name || 'ready'}`,
  };
}
