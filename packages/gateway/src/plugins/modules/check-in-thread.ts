// Loads a plugin in a thread that then ends, so that one which is rejected leaves nothing behind.
import type { MessagePort } from 'node:worker_threads';
import type { SetupReport, StoredPlugin } from '@conclave/definitions';
import { configCheckOf, hooksOf } from '@conclave/plugin/runtime';
import { evaluate } from './evaluate.ts';
import { SourcePositions } from './stack.ts';
import { unpack } from './unpack.ts';

export interface CheckTask {
  readonly plugin: StoredPlugin & { readonly code: string };
  readonly configs: readonly unknown[];
}

/** Every node runs the same code on its event loop, where it holds up requests and heartbeats. */
const MAX_BLOCKING_MS = 1000;

function quickly<Result>(work: () => Result): Result {
  const [startedAt, usage] = [performance.now(), process.cpuUsage()];
  const result = work();
  // On a busy machine the clock runs on without this thread, and the process's CPU time includes other threads'.
  const { user, system } = process.cpuUsage(usage);
  if (Math.min(performance.now() - startedAt, (user + system) / 1000) <= MAX_BLOCKING_MS) return result;
  throw new Error(`It runs for more than ${MAX_BLOCKING_MS} ms, during which a node would serve nothing`);
}

function check({ plugin: stored, configs }: CheckTask): SetupReport[] | string {
  const positions = new SourcePositions(stored, 0);
  try {
    const code = unpack(stored.code, stored.isCompressed);
    const plugin = quickly(() => evaluate(code, positions.filename, {}));
    const checkConfig = configCheckOf(plugin.schema);
    return configs.map((written) => {
      try {
        const { config, issues } = checkConfig(written);
        const hooks = issues.length === 0 ? quickly(() => hooksOf(plugin, config)) : {};
        return { issues, authenticates: hooks.authenticate !== undefined };
      } catch (error) {
        const message = `the plugin does not start with it. ${positions.summaryOf(error)}`;
        return { issues: [{ path: [], message }], authenticates: false };
      }
    });
  } catch (error) {
    return positions.summaryOf(error);
  }
}

export function checkInThread(task: CheckTask, port: MessagePort): void {
  port.postMessage(check(task));
}
