import { COST_FIELDS, type CostFields } from './cost.ts';

/** One request, as sinks get it. Readers depend on these names: add to them, never rename one. */
export interface RequestRecord extends CostFields {
  /** The same each time that this record is delivered. */
  readonly id: string;
  /** When the request ended, in UTC. */
  readonly time: string;
  readonly node: string;
  readonly request_id: string;
  readonly api_id: string | null;
  readonly version: string | null;
  readonly method: string;
  readonly path: string;
  readonly status: number;
  readonly reason: string | null;
  readonly key_id: string | null;
  readonly tenant: string | null;
  readonly client_address: string;
  readonly bytes_in: number;
  readonly bytes_out: number;
  /** All the time that is not `upstream_ms`. */
  readonly gateway_ms: number;
  /** Until the head of the upstream's response; null if the request did not go to an upstream. */
  readonly upstream_ms: number | null;
  /** Only if the client sent an `X-Request-Id`. */
  readonly client_request_id?: string | undefined;
  /** The name, or else the origin, of the target that was tried last; null if there was none. */
  readonly target: string | null;
}

export const RECORD_FIELDS = [
  'id',
  'time',
  'node',
  'request_id',
  'api_id',
  'version',
  'method',
  'path',
  'status',
  'reason',
  'key_id',
  'tenant',
  'client_address',
  'bytes_in',
  'bytes_out',
  'gateway_ms',
  'upstream_ms',
  'client_request_id',
  'target',
  ...COST_FIELDS,
] as const satisfies readonly (keyof RequestRecord)[];
