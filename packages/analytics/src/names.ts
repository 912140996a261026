// The hash tag keeps all of these keys in one slot of a Redis Cluster, so that one commit can span them.
const PREFIX = 'conclave.{analytics}.';

export const LOG = `${PREFIX}log`;
/** Counters of all that was ever appended to the log. */
export const APPENDED_RECORDS = `${PREFIX}appended.records`;
export const APPENDED_BYTES = `${PREFIX}appended.bytes`;
/** The offset up to which the log has been trimmed. */
export const FLOOR = `${PREFIX}floor`;
/** The term of the master that may purge. */
export const TERM = `${PREFIX}term`;
export const TOTALS_CURSOR = `${PREFIX}cursor.totals`;

export const sinkCursor = (id: string): string => `${PREFIX}cursor.sink.${id}`;
/** The last batch that a process has appended. */
export const writerKey = (run: string): string => `${PREFIX}writer.${run}`;

export const TOTALS_PREFIX = `${PREFIX}totals.`;
/** A log of the deltas that have yet to be compacted into a shard's rollups. */
export const pendingLog = (shard: string): string => `${TOTALS_PREFIX}${shard}.pending`;
/** The position of a shard's last compacted delta. */
export const compactedKey = (shard: string): string => `${TOTALS_PREFIX}${shard}.folded`;
export const rollupKey = (shard: string, resolution: string, start: number): string =>
  `${TOTALS_PREFIX}${shard}.${resolution}.${start / 1000}`;
