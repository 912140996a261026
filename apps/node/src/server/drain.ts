// What a node does while it is drained, beside failing its probes.
import { setTimeout as sleep } from 'node:timers/promises';
import type { RequestCounts } from '@conclave/analytics';
import type { Cluster } from '@conclave/cluster';

const SAMPLE_MS = 100;

export interface DrainDeps {
  readonly membership: Cluster['membership'];
  readonly stopping: AbortSignal;
  /** Turns the closing of keep-alive connections on or off, in every process. */
  shed(isOn: boolean): void;
  /** Over every process. */
  requests(): Promise<RequestCounts>;
}

/** Sheds connections while the node is drained or stopping, and has a drained node's heartbeats say what it still serves. */
export function followDrain({ membership, stopping, shed, requests }: DrainDeps): void {
  let known: number | undefined;

  async function measure(drainedAt: number): Promise<void> {
    let busyAt = performance.now();
    let before: RequestCounts | undefined;
    for (;;) {
      const askedAt = performance.now();
      const counts = await requests();
      if (known !== drainedAt || stopping.aborted) return;
      const isBusy = counts.inFlight > 0 || counts.ended !== before?.ended;
      if (isBusy) busyAt = performance.now();
      before = counts;
      const idle_ms = Math.max(0, Math.round(askedAt - busyAt));
      membership.activity = { drained_at: drainedAt, in_flight: counts.inFlight, idle_ms };
      await sleep(SAMPLE_MS);
    }
  }

  stopping.addEventListener('abort', () => shed(true));
  membership.on('change', () => {
    if (membership.drainedAt === known || stopping.aborted) return;
    known = membership.drainedAt;
    membership.activity = undefined;
    shed(known !== undefined);
    if (known !== undefined) void measure(known);
  });
}
