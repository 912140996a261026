// The messages between a node's main process and its workers.
import type { MetricsSnapshot, RequestCounts } from '@conclave/analytics';
import type { Position, UpstreamStatus } from '@conclave/core';
import type { DefinitionRecord } from '@conclave/definitions';
import type { Config } from '../../config/load.ts';
import type { AdminRelayAddress } from './admin-relay.ts';

export type Records = ReadonlyMap<string, DefinitionRecord | undefined>;

export interface WorkerState {
  readonly nodeId: string | undefined;
  /** The processes that proxy in the whole cluster, among which limits are divided in an outage. */
  readonly processes: number;
  /** There are definitions worth serving. */
  readonly isServing: boolean;
  /** The node is drained or stopping, and keeps no connection alive. */
  readonly isShedding: boolean;
}

export interface WorkerReport {
  readonly metrics: MetricsSnapshot;
  readonly upstreams: readonly UpstreamStatus[];
}

/** A worker runs these commands one after another, in the order sent. */
export interface WorkerCommands {
  /** Carries the config as the node read it, since the file may have changed. */
  start(source: Config['source'], relay: AdminRelayAddress): void;
  /** `records` is the map's entries as JSON, which both sides can process in slices. */
  apply(position: Position, records: Uint8Array): void;
  follow(state: WorkerState): void;
  report(): WorkerReport;
  /** Only these, and no metrics, so that the cost does not grow with the number of APIs. */
  upstreams(ids: readonly string[]): UpstreamStatus[];
  requests(): RequestCounts;
  /** Drains for up to `drainMs`, and stores the last analytics records. */
  stop(drainMs: number): WorkerReport;
}

export type WorkerCommand = {
  [Name in keyof WorkerCommands]: { id: number; name: Name; args: Parameters<WorkerCommands[Name]> };
}[keyof WorkerCommands];

/** Comes with a socket, which the main process also keeps until the worker replies that it takes it. */
export interface Handover {
  readonly id: number;
  readonly name: 'connection';
  /** By `process.hrtime`, which a machine's processes share. From then on the socket may go to another worker. */
  readonly deadline: bigint;
}

/** A handover and `ping` get their reply at once, ahead of queued commands. */
export type ToWorker = WorkerCommand | Handover | 'ping';

/** `leaving`: the worker has received a signal to stop. */
export type FromWorker = { id: number; result?: unknown } | 'pong' | 'leaving';
