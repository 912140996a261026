import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { Redis } from 'ioredis';
import { reservePort } from './ports.js';
import { Process, removeDir, scratchDir } from './processes.js';
import { until } from './wait.js';

/** A redis-server process on loopback that a test may freeze, kill and start again. */
export class RedisServer {
  host = '127.0.0.1';
  dir = scratchDir();

  /** `words` are extra arguments of redis-server; `client` holds the ioredis options that they call for. */
  static async start({ words = [], client = {}, port } = {}) {
    const server = Object.assign(new RedisServer(), { words, client, port: port ?? (await reservePort()) });
    await server.launch();
    return server;
  }

  /** A sentinel that watches nothing yet. */
  static async startSentinel() {
    const server = Object.assign(new RedisServer(), { port: await reservePort() });
    const conf = path.join(server.dir, 'sentinel.conf');
    writeFileSync(conf, `bind ${server.host}\nport ${server.port}\ndir ${server.dir}\n`);
    server.process = new Process('redis-server', [conf, '--sentinel']);
    await until('the sentinel responds', () => server.call('ping'));
    return server;
  }

  async launch() {
    const line = ['--bind', this.host, '--port', `${this.port}`, '--save', '', '--dir', this.dir, ...this.words];
    this.process = new Process('redis-server', line);
    await until('Redis responds', async () => !this.process.alive || (await this.call('ping')));
    if (!this.process.alive) throw new Error(`redis-server did not start: ${this.process.output}`);
  }

  /** Runs one command on a connection of its own. */
  async call(...words) {
    const client = new Redis({
      host: this.host,
      port: this.port,
      lazyConnect: true,
      retryStrategy: null,
      ...this.client,
    });
    client.on('error', () => {});
    try {
      await client.connect();
      return await client.call(...words);
    } finally {
      client.disconnect();
    }
  }

  async stop() {
    await this.process.end();
    removeDir(this.dir);
  }
}

export const startRedis = () => RedisServer.start();
