import { SELF_SERVICE_SEGMENTS } from '@conclave/admin';
import { hostnameOf } from '../config/fields.ts';
import type { Settings } from '../config/schema.ts';
import { selfServicePrefixOf } from '../config/tenancy.ts';

/**
 * Self-service takes every path of its own host name, or else only its few paths. Undefined where self-service is off.
 */
export function selfServiceTest(settings: Settings): ((path: string, host: string) => boolean) | undefined {
  const { enabled, hostname } = settings.self_service;
  if (!enabled) return undefined;
  const name = hostnameOf(hostname);
  if (name) return (_, host) => hostnameOf(host) === name;
  const base = `${selfServicePrefixOf(settings)}/v1/`;
  return (path) => path.startsWith(base) && SELF_SERVICE_SEGMENTS.includes(path.slice(base.length).split('/')[0] ?? '');
}
