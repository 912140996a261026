import { digestOf } from './digest.ts';

/** `QuotaThreshold` events that the master is yet to emit. The braces keep the log and its markers in one slot. */
export const THRESHOLD_LOG = '{conclave.thresholds}.log';

/** Says which thresholds of a counter have been reached in its period. */
export const thresholdMarkerOf = (counter: string): string => `{conclave.thresholds}.reached.${digestOf(counter)}`;
