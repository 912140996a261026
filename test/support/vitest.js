import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { TestCluster } from './cluster.js';

/** A cluster for the running test alone. */
export async function ownCluster(options) {
  const cluster = await TestCluster.start(options);
  onTestFinished(() => cluster.stop());
  return cluster;
}

/** A cluster for all the tests of a file or `describe`. Returns a function that gives it. */
export function sharedCluster(options, prepare) {
  let cluster;
  beforeAll(async () => {
    cluster = await TestCluster.start(options);
    await prepare?.(cluster);
  });
  afterAll(() => cluster?.stop());
  return () => cluster;
}
