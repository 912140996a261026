import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { merge, TestCluster } from './cluster.js';
import { CONCLAVE, SCRYPT_CACHE } from './node.js';

/** No stall of a busy machine ends such a lease, so terms and ranks change only when a test changes them. */
const LONG_LEASE = { cluster: { ttl_ms: 60_000 } };
/** The product's own lease, for a node whose lease must run out, or that must wait for one lease in a recovery. */
export const USUAL_LEASE = { cluster: { ttl_ms: undefined } };

const launcher = [process.execPath, ...SCRYPT_CACHE, CONCLAVE];

const start = (options = {}) => TestCluster.start({ launcher, ...options, conf: merge(LONG_LEASE, options.conf) });

/** A cluster for the running test alone. */
export async function ownCluster(options) {
  const cluster = await start(options);
  onTestFinished(() => cluster.stop());
  return cluster;
}

/** A cluster for all the tests of a file or `describe`. Returns a function that gives it. */
export function sharedCluster(options, prepare) {
  let cluster;
  beforeAll(async () => {
    cluster = await start(options);
    await prepare?.(cluster);
  });
  afterAll(() => cluster?.stop());
  return () => cluster;
}
