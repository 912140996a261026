import type { JsonObject } from '@conclave/core';
import type { Warning } from '@conclave/definitions';

export interface AddOptions {
  readonly path?: string;
  readonly target?: string;
  readonly id?: string;
  readonly name?: string;
  readonly domain?: string;
  readonly tenant?: string;
  readonly shared?: boolean;
  readonly keyless?: boolean;
  readonly validate?: boolean;
  readonly mock?: boolean;
  readonly replace?: boolean;
  readonly tyk?: boolean;
  readonly json?: boolean;
}

/** An API that is ready to be sent. */
export interface Draft {
  readonly id: string;
  readonly format: 'conclave' | 'tyk' | 'tyk-oas';
  readonly document: JsonObject;
  readonly path: unknown;
  /** A sentence on who may call it. */
  readonly access: string;
  /** Those that a node will not give. */
  readonly warnings?: readonly Warning[];
}

export const OPEN = 'It is open: anyone may call it without a key.';

export const keyCommandFor = (id: string, tenant: unknown = 'TENANT'): string =>
  `conclave keys create --tenant ${tenant} --name NAME --apis ${id}`;
