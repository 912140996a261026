import type { Logger, Vault } from '@conclave/core';
import type { Config } from '../../config/load.ts';
import type { Stores } from '../../config/stores.ts';
import type { ControlPlane } from '../control-plane.ts';
import type { Traffic } from './traffic.ts';
import type { Transport } from './transport.ts';

/** The parts of a node's main process, on which its admin routes are built. */
export interface NodeParts {
  readonly config: Config;
  readonly logger: Logger;
  readonly vault: Vault;
  readonly stores: Stores;
  readonly control: ControlPlane;
  readonly transport: Transport;
  readonly traffic: Traffic;
}
