// Finds a real Redis for the tests: on PATH, else in Docker, else from Debian's package.
import { spawnSync } from 'node:child_process';

const succeeds = (program, ...words) => spawnSync(program, words, { stdio: 'ignore' }).status === 0;

export const hasRedisServer = () => succeeds('redis-server', '--version');

export function setup() {
  if (hasRedisServer() || succeeds('docker', 'info')) return;
  if (process.getuid?.() === 0 && succeeds('apt-get', 'update')) succeeds('apt-get', 'install', '-y', 'redis-server');
  if (hasRedisServer()) return;
  throw new Error(
    'The tests need Redis 6.2 or later. Put redis-server on PATH (apt install redis-server, brew install redis).',
  );
}
