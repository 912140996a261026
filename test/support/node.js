import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { request } from './http.js';
import { Process } from './processes.js';
import { until } from './wait.js';

export const CONCLAVE = path.resolve(import.meta.dirname, '../../apps/node/bin/conclave.js');
export const SCRYPT_CACHE = ['--require', path.join(import.meta.dirname, 'scrypt-cache.cjs')];
export const SECRET = 'test-admin-secret-0123456789abcdef';

/** Without the machine's extra authorities, which Node would read at each start, and no test needs. */
export const ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** A real `conclave start` process with a folder of its own. It keeps its port and files from one start to the next. */
export class Node {
  /** `launcher` is the command line before `start`, `flags` follow it, and `ca` is the authority of a node that speaks TLS. */
  constructor({
    dir,
    port,
    conf,
    confName = 'conclave.json',
    env,
    ca,
    flags = [],
    launcher = [process.execPath, CONCLAVE],
  }) {
    Object.assign(this, { dir, port, conf, confName, env, ca, flags, launcher });
  }

  get id() {
    return this.conf.cluster?.advertise ?? `127.0.0.1:${this.adminPort}`;
  }

  get adminPort() {
    return this.conf.control_api_port ?? this.port;
  }

  get secret() {
    return [this.conf.secret].flat()[0];
  }

  get output() {
    return this.process.output;
  }

  /** The lines of its log, parsed. */
  get log() {
    return this.output
      .split('\n')
      .slice(0, -1)
      .filter((line) => line.startsWith('{'))
      .map((line) => JSON.parse(line));
  }

  /** Writes text, bytes or JSON to a path in the node's folder. */
  write(name, content) {
    const file = path.join(this.dir, name);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  }

  read(name) {
    return readFileSync(path.join(this.dir, name), 'utf8');
  }

  /** Starts the process and does not wait. */
  launch() {
    this.write(this.confName, this.conf);
    const [program, ...words] = [
      ...this.launcher,
      'start',
      ...this.flags,
      '--conf',
      path.join(this.dir, this.confName),
    ];
    this.process = new Process(program, words, { env: { ...ENV, ...this.env } });
    return this;
  }

  async ready() {
    await until(
      `${this.id} is ready`,
      async () => !this.process.alive || (await this.send('GET /ready')).status === 200,
    ).catch((error) => {
      throw new Error(`${error.message}\n${this.output}`);
    });
    if (!this.process.alive) throw new Error(`${this.id} has ended:\n${this.output}`);
    return this;
  }

  start() {
    return this.launch().ready();
  }

  send(line, options) {
    return request(this.port, line, { ca: this.ca, ...options });
  }

  admin(line, body, headers) {
    return request(this.adminPort, line, {
      body,
      ca: this.ca,
      headers: { 'x-tyk-authorization': this.secret, ...headers },
    });
  }

  /** The JSON of an admin request that must succeed. */
  async must(line, body, headers) {
    const { status, json, text } = await this.admin(line, body, headers);
    if (status >= 300) throw new Error(`${line} gave ${status}: ${text}`);
    return json;
  }

  /** Waits until a request is in the store, however busy the node that served it, and returns its id. */
  async keeps(id) {
    await until(`the request ${id} is kept`, () => this.must(`GET /tyk/v1/requests/${id}`));
    return id;
  }

  /** Waits for a log line whose message matches, and returns it. */
  logged(pattern, also = () => true) {
    return until(`${this.id} logs ${pattern}`, () => this.log.find((line) => pattern.test(line.msg) && also(line)));
  }

  /** Waits until a request to the proxy gets this status. */
  respondsWith(line, status, options) {
    return until(
      `${this.id} responds to ${line} with ${status}`,
      async () => (await this.send(line, options)).status === status,
    );
  }

  signal(name) {
    this.process.signal(name);
  }

  kill() {
    return this.process.end('SIGKILL');
  }

  stop() {
    return this.process.end('SIGTERM');
  }
}
