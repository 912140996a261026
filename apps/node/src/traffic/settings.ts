import { type Dialect, standardDialect, tykDialect } from '@conclave/definitions';
import type { Unenforced } from '../config/fields.ts';
import type { Config } from '../config/load.ts';

export const trafficFields = {};

/** Under `http_server_options`. */
export const trafficServerFields = {};

export const unenforcedTraffic: Unenforced = { enforce_org_quotas: 'a quota for each organisation' };

export function dialectOf({ isTyk }: Config): Dialect {
  return isTyk ? tykDialect : standardDialect;
}
