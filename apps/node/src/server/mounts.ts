import type { X509Certificate } from 'node:crypto';
import type { RequestListener } from 'node:http';
import { CHALLENGE_PREFIX, SELF_SERVICE_SEGMENTS } from '@conclave/admin';
import { FORWARD_PATH } from '@conclave/cluster';
import { type Certificates, clientCertificateError, type ErrorCode, type ErrorFormat } from '@conclave/core';
import { adminOnlyHostnames, hasControlPort, healthPathsOf } from '../config/addresses.ts';
import { hostnameOf } from '../config/fields.ts';
import type { Config } from '../config/load.ts';
import type { Settings } from '../config/schema.ts';
import { selfServicePrefixOf } from '../config/tenancy.ts';

/** Returns the handler of a request that the node serves itself, and undefined for a request to proxy. */
export type InternalRouter = (
  path: string,
  host: string,
  clientChain: readonly X509Certificate[],
) => RequestListener | undefined;

/** The node's own endpoints. In a worker, each handler relays to the main process. */
export interface InternalHandlers {
  readonly admin: RequestListener;
  readonly selfService: RequestListener;
}

/** The health checks are served on both ports, and the admin API on one. */
export function mountsOf(
  config: Config,
  certificates: Certificates,
  { admin, selfService }: InternalHandlers,
  port: 'proxy' | 'control',
): InternalRouter {
  const { settings, errorFormat } = config;
  const { livenessPath, readinessPath, servingPath } = healthPathsOf(settings);
  const hasAdmin = port === 'control' || !hasControlPort(settings);
  const hostname = settings.control_api_hostname.toLowerCase();
  const { control_api_use_mutual_tls: needsCertificate, certificates: listed } = settings.security;
  const isSelfService = port === 'proxy' ? selfServiceTest(settings) : undefined;
  const names = hasAdmin ? adminOnlyHostnames(config) : [];
  const answersChallenges = settings.acme !== undefined;
  return (path, host, clientChain) => {
    if (path === livenessPath || path === readinessPath || path === servingPath) return admin;
    if (answersChallenges && path.startsWith(CHALLENGE_PREFIX)) return admin;
    if (isSelfService?.(path, host) && path !== FORWARD_PATH) return selfService;
    const isAdminOnlyOrigin = names.length > 0 && names.some((name) => isHostOf(name, host));
    const isAdminPath = path.startsWith('/tyk/') || (port === 'control' && path === '/');
    if (!isAdminOnlyOrigin && !(hasAdmin && isAdminPath)) return undefined;
    // Peers call the advertised address, whatever name the operators use, and their envelope authenticates them.
    if (path === FORWARD_PATH) return admin;
    if (!isAdminOnlyOrigin && hostname !== '' && hostnameOf(host) !== hostname) return undefined;
    if (!needsCertificate) return admin;
    const allowed = listed.control_api.flatMap((reference) => certificates.find(reference) ?? []);
    const errorCode = clientCertificateError(clientChain, allowed, Date.now());
    return errorCode ? rejectWith(errorFormat, errorCode) : admin;
  };
}

/** Compares lengths first, which tells most hosts apart without allocating a string. */
function isHostOf(name: string, host: string): boolean {
  const next = host[name.length];
  return (host.length === name.length || next === ':' || next === '.') && hostnameOf(host) === name;
}

function rejectWith(format: ErrorFormat, code: ErrorCode): RequestListener {
  const { status, contentType, body } = format.admin(code);
  return (_request, response) => response.writeHead(status, { 'content-type': contentType }).end(body);
}

/** Self-service takes every path of its own host name, or else only its few paths. Undefined where it is off. */
function selfServiceTest(settings: Settings): ((path: string, host: string) => boolean) | undefined {
  const { enabled, hostname } = settings.self_service;
  if (!enabled) return undefined;
  const name = hostnameOf(hostname);
  if (name) return (_, host) => hostnameOf(host) === name;
  const base = `${selfServicePrefixOf(settings)}/v1/`;
  return (path) => path.startsWith(base) && SELF_SERVICE_SEGMENTS.includes(path.slice(base.length).split('/')[0] ?? '');
}
