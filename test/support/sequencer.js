import { BaseSequencer } from 'vitest/node';

/** The longest first. One that started late would run on alone, with a core idle. */
const LONG_FILES = [
  'install/newest-node',
  'install/install',
  'deploy/upgrade',
  'cluster/store-loss',
  'chaos/chaos',
  'acme/orders',
  'console/browser',
  'console/definitions',
  'cluster/election',
  'cluster/story',
  'cluster/drain',
  'metering/cluster',
  'deploy/helm',
  'analytics/failover',
  'compat/compat',
  'keys/lifecycle',
  'cluster/eviction',
  'plugins/cluster',
  'console/plugins',
  'console/keys',
  'console/lists',
  'console/tabs',
  'console/metering',
  'console/haproxy',
  'cluster/secret-change',
  'analytics/requests',
  'proxy/streams',
  'src/random-errors',
];

function rankOf({ moduleId }) {
  const at = LONG_FILES.findIndex((name) => moduleId.includes(`/${name}.test.`));
  return at < 0 ? LONG_FILES.length : at;
}

/** The other files stay together by project, since a worker is reused only within one. `quick` has the shortest. */
export class LongestFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => rankOf(a) - rankOf(b));
  }
}
