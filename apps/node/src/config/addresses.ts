import { CONSOLE_PATH } from '@conclave/admin';
import { ConclaveError } from '@conclave/core';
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

/** Another node's console, if the nodes have the same settings. A name that all share leads to none in particular. */
export function peerConsoleUrlOf(config: Config, nodeUrl: string, ownUrl: string | undefined): string | undefined {
  const { protocol, hostname, port } = new URL(nodeUrl);
  if (hasControlPort(config.settings) && !config.settings.control_api_hostname) return nodeUrl + CONSOLE_PATH;
  const isOnThisHost = ownUrl !== undefined && hostname === new URL(ownUrl).hostname;
  const scheme = protocol.slice(0, -1);
  return isOnThisHost
    ? consoleUrlOf(config, { scheme, port: Number(port) || (scheme === 'https' ? 443 : 80) })
    : undefined;
}

/** Where someone who has reached the admin API at `asked` can reach this node's proxy. */
export function proxyUrlOf({ settings }: Config, asked: URL, ownUrl: string | undefined): string {
  const isLocal = /^(.*\.)?localhost$|^127\./.test(asked.hostname);
  const scheme = settings.http_server_options.use_ssl ? 'https' : 'http';
  // Through a tunnel, the console's port leads to the proxy too.
  const port = isLocal && !hasControlPort(settings) && asked.port ? asked.port : settings.listen_port;
  const local = asked.hostname.replace(/.*\.localhost$/, 'localhost');
  return `${scheme}://${isLocal || !ownUrl ? local : new URL(ownUrl).hostname}:${port}`;
}

const pathOf = (name: string): string => (name.startsWith('/') ? name : `/${name}`);

export function healthPathsOf(settings: Settings): {
  livenessPath: string;
  readinessPath: string;
  servingPath?: string;
} {
  const livenessPath = pathOf(settings.health_check_endpoint_name || 'hello');
  const readinessPath = pathOf(settings.readiness_check_endpoint_name || 'ready');
  if (!settings.serving_check_endpoint_name) return { livenessPath, readinessPath };
  const servingPath = pathOf(settings.serving_check_endpoint_name);
  if (servingPath === livenessPath || servingPath === readinessPath)
    throw new ConclaveError(
      'invalid_config',
      `serving_check_endpoint_name: ${servingPath} is the path of another check`,
    );
  return { livenessPath, readinessPath, servingPath };
}
