import { spawn } from 'node:child_process';
import type { Receiver } from './receiver.ts';

export interface CommandOptions {
  /** The index in the config's list. It identifies the command in logs without quoting what may be secret. */
  readonly index: number;
  /** The program and its arguments. No shell reads them. */
  readonly command: readonly [string, ...string[]];
  readonly types?: readonly string[];
  readonly timeoutMs: number;
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
}

/** Few, because a command that fails halfway may already have booted a machine. */
const MAX_ATTEMPTS = 3;

/** Runs a program for each event, with the event as one line of JSON on its standard input. */
export function commandReceiver({ index, command, types, timeoutMs, cwd, env }: CommandOptions): Receiver {
  const [program, ...words] = command;
  return {
    identity: JSON.stringify(['command', command, types]),
    label: `command ${program} (events.commands[${index}])`,
    types,
    maxAttempts: MAX_ATTEMPTS,
    // A command may finish after this node stops being master: half a run is worse than a duplicate.
    deliver: (event) =>
      new Promise((resolve, reject) => {
        const child = spawn(program, words, { cwd, env, stdio: ['pipe', 'ignore', 'inherit'] });
        const timer = setTimeout(() => child.kill('SIGKILL'), timeoutMs);
        child.once('error', reject).once('close', (code) => {
          clearTimeout(timer);
          if (code === 0) resolve();
          else
            reject(
              new Error(
                child.killed
                  ? `the command ran for over ${timeoutMs} ms`
                  : `the command ended with ${code ?? child.signalCode}`,
              ),
            );
        });
        // A program need not read its input.
        child.stdin.on('error', () => {}).end(`${JSON.stringify(event)}\n`);
      }),
  };
}
