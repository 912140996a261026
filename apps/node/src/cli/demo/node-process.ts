import { type ChildProcess, fork } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { isSettingVariable } from '../../config/environment.ts';

export interface LogLine {
  readonly level: string;
  readonly msg: string;
  readonly [field: string]: unknown;
}

/** One node of the demo, as a process of its own that the user may kill. */
export class NodeProcess {
  readonly port: number;
  readonly adminUrl: string;
  readonly child: ChildProcess;
  /** Resolves with the exit code or the signal. */
  readonly exited: Promise<string | number>;
  /** Rejects with the node's first error, since the demo does not wait for a store that is unavailable. */
  readonly ready: Promise<void>;

  constructor(conf: string, port: number, adminPort: number, onLog: (line: LogLine) => void) {
    const inherited = Object.entries(process.env).filter(([name]) => !isSettingVariable(name));
    const env = {
      ...Object.fromEntries(inherited),
      CONCLAVE_LISTEN_PORT: String(port),
      CONCLAVE_CONTROL_API_PORT: String(adminPort),
    };
    this.port = port;
    this.adminUrl = `http://127.0.0.1:${adminPort}`;
    this.child = fork(process.argv[1] as string, ['start', '--conf', conf], {
      env,
      stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    });
    this.exited = new Promise((resolve) => this.child.once('exit', (code, signal) => resolve(code ?? signal ?? 0)));
    this.ready = new Promise((resolve, reject) => {
      void this.exited.then(() => reject(new Error(`The node on port ${port} did not start`)));
      createInterface(this.child.stdout as Readable).on('line', (text) => {
        const line = JSON.parse(text) as LogLine;
        if (line.msg === 'Ready') resolve();
        if (line.code === 'store_unavailable') reject(new Error(line.msg.replace(/\. This node keeps trying.*/, '')));
        onLog(line);
      });
    });
  }

  get url(): string {
    return `http://127.0.0.1:${this.port}`;
  }

  async stop(): Promise<void> {
    this.child.kill('SIGTERM');
    await this.exited;
  }
}
