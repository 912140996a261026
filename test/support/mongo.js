import { MongoClient } from 'mongodb';
import { findProgram } from '../../scripts/programs.js';
import { reservePort } from './ports.js';
import { Process, removeDir, scratchDir } from './processes.js';
import { until } from './wait.js';

/**
 * WiredTiger yields the CPU at every insert, so beside busy processes a batch takes seconds for milliseconds of work.
 * Either a higher priority (where we are root) or a session (where Linux schedules by session) ends that.
 * Ctrl-C does not reach another session, so it ends when its standard input does.
 */
function startUnstarved(words) {
  const script = 'exec 3<&0; (read _ <&3; kill -KILL 0) >/dev/null 2>&1 & exec nice -n -10 "$@"';
  return new Process('sh', ['-c', script, 'sh', ...words], { detached: true, stdio: 'pipe' });
}

/** A real MongoDB on loopback, with `url`, `client` and `stop`. */
export async function startMongo() {
  const [dir, port] = [scratchDir(), await reservePort()];
  const words = ['--bind_ip', '127.0.0.1', '--port', `${port}`, '--dbpath', dir, '--nounixsocket', '--quiet'];
  const server = startUnstarved([findProgram('mongod'), ...words, '--wiredTigerCacheSizeGB', '0.25']);
  await until('MongoDB listens', () => !server.alive || server.output.includes('Waiting for connections'));
  if (!server.alive) throw new Error(`mongod did not start: ${server.output}`);
  const url = `mongodb://127.0.0.1:${port}`;
  const client = await MongoClient.connect(url);
  async function stop() {
    await client.close();
    await server.end();
    removeDir(dir);
  }
  return { port, url, client, stop };
}
