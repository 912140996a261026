import { hash } from 'node:crypto';
import { isIP } from 'node:net';
import type { Api } from '../model/api.ts';

const HOST_NAME = /^(?=.{1,253}$)([a-z\d]([a-z\d-]{0,61}[a-z\d])?\.)*[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/;
/** No public authority issues for these. */
const PRIVATE_NAME = /^[^.]*$|\.(localhost|local|internal|home\.arpa)$/;

/** One id for all of a host's certificates, so that a renewal replaces the last in one step. */
export const automaticIdOf = (host: string): string => `automatic-${hash('sha256', host)}`;

/** The API's host, unless that is a pattern or any host. */
export function fixedHostOf({ domain }: Pick<Api, 'domain'>): string | undefined {
  const [name] = domain ?? [];
  return domain?.length === 1 && typeof name === 'string' ? name.replace(/\.?(:\d+)?$/, '') : undefined;
}

export const isHostName = (host: string): boolean => HOST_NAME.test(host) && !isIP(host);

/** Why no certificate can be ordered for a host. */
export function obstacleOf(host: string, isPrivateAuthority: boolean): string | undefined {
  if (!isHostName(host)) return 'HTTP-01 proves only single host names, of ASCII letters, digits and hyphens';
  if (!isPrivateAuthority && PRIVATE_NAME.test(host))
    return 'no public authority issues for a private name; list it in acme.hosts to order it all the same';
  return undefined;
}

export function covers(names: ReadonlySet<string>, host: string): boolean {
  return names.has(host) || names.has(host.replace(/^[^.]+/, '*'));
}
