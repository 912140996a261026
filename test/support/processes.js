import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

const running = new Set();
process.once('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});

/** A child process whose output is kept, and which does not outlive this one. */
export class Process {
  output = '';

  constructor(program, words, options = {}) {
    this.child = spawn(program, words, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
    running.add(this.child);
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text) => {
        this.output += text;
      });
    }
    /** Resolves with the exit code, or the signal that ended it. */
    this.exited = new Promise((resolve) => {
      this.child.once('error', (error) => resolve(error.code));
      this.child.once('close', (code, signal) => resolve(code ?? signal));
    }).finally(() => running.delete(this.child));
  }

  get alive() {
    return running.has(this.child);
  }

  signal(name) {
    this.child.kill(name);
  }

  end(signal = 'SIGKILL') {
    this.signal(signal);
    return this.exited;
  }
}

export const scratchDir = () => mkdtempSync(path.join(tmpdir(), 'conclave-test-'));

export const removeDir = (dir) => rmSync(dir, { recursive: true, force: true });
