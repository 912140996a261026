import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { findProgram } from '../../scripts/programs.js';
import { Process } from './processes.js';

/** Starts HAProxy on this config, until the cluster stops. It does not wait for it. */
export function startHaproxy(cluster, config, env) {
  const file = path.join(cluster.dir, 'haproxy.cfg');
  writeFileSync(file, config);
  const haproxy = new Process(findProgram('haproxy'), ['-db', '-f', file], { env: { ...process.env, ...env } });
  cluster.own({ stop: () => haproxy.end() });
  return haproxy;
}
