// The tag keeps all of these in one slot of a Redis Cluster, so that one commit can span them.
const PREFIX = 'conclave.{analytics}.';

export const LOG = `${PREFIX}log`;
/** Counters of all that was ever appended to the log. */
export const APPENDED_RECORDS = `${PREFIX}appended.records`;
export const APPENDED_BYTES = `${PREFIX}appended.bytes`;
/** The mark up to which the log has been removed. */
export const FLOOR = `${PREFIX}floor`;
/** The term of the master that may purge. */
export const TERM = `${PREFIX}term`;
export const TOTALS_CURSOR = `${PREFIX}cursor.totals`;

export const sinkCursor = (id: string): string => `${PREFIX}cursor.sink.${id}`;
/** The last batch that a process has appended. */
export const writerKey = (run: string): string => `${PREFIX}writer.${run}`;

export const TOTALS_PREFIX = `${PREFIX}totals.`;
/** A log of what has yet to be folded into a shard's sheets. */
export const pendingLog = (shard: string): string => `${TOTALS_PREFIX}${shard}.pending`;
export const compactedKey = (shard: string): string => `${TOTALS_PREFIX}${shard}.folded`;
export const rollupKey = (shard: string, resolution: string, start: number): string =>
  `${TOTALS_PREFIX}${shard}.${resolution}.${start / 1000}`;
