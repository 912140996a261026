import type { Logger, Vault } from '@conclave/core';
import type { Catalogue } from '@conclave/definitions';
import type { Store } from '@conclave/store';
import type { Config } from '../../config/load.ts';

/** What the data plane needs in every process, the main one or a worker. */
export interface ProcessDeps {
  readonly config: Config;
  readonly logger: Logger;
  /** The traffic store: keys, counters and cached responses. */
  readonly store: Store;
  readonly catalogue: Catalogue;
  readonly vault: Vault;
}
