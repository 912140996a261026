import type { TargetMeter } from '@conclave/core';
import type { Endpoint } from '../pool/endpoint.ts';
import type { Health } from './health.ts';

export interface Target {
  /** The same on every node, and different for each target of an upstream. */
  readonly id: string;
  /** In records and metrics. */
  readonly label: string;
  /** Identifies the state that survives a reload. Targets that differ only in their paths share it. */
  readonly stateKey: string;
  readonly endpoint: Endpoint;
  readonly weight: number;
  /** The target takes requests only when none of a lower tier can. */
  readonly tier: number;
  readonly rewritePath: ((pathAndQuery: string) => string) | undefined;
  readonly health: Health;
  readonly meter: TargetMeter | undefined;
}
