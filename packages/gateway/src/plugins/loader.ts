// The event loop's side of the thread that checks a plugin.
import { hash } from 'node:crypto';
import { Worker } from 'node:worker_threads';
import type { PluginLoader, SetupReport } from '@conclave/definitions';
import { LRUCache } from 'lru-cache';
import type { CheckTask } from './modules/check-in-thread.ts';

const DEADLINE_SECONDS = 10;
const MAX_HEAP_MB = 512;
/** `apply` sends the same plugins twice: for a dry run, and then for the write. */
const PASSED = { max: 1000, ttl: 300_000 };

type Report = Awaited<ReturnType<PluginLoader>>;

async function inThread(entry: URL, workerData: CheckTask): Promise<Report> {
  const options = { workerData, stdout: true, stderr: true, resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB } };
  const worker = new Worker(entry, options);
  let timer: NodeJS.Timeout | undefined;
  const report = await new Promise<Report>((resolve) => {
    let cause = 'it calls process.exit as it loads';
    timer = setTimeout(() => resolve(`it has not loaded after ${DEADLINE_SECONDS} s`), DEADLINE_SECONDS * 1000);
    // An error may follow a report, and overtake it. The exit comes after both.
    worker.on('error', (error) => (cause = String(error)));
    worker.on('message', resolve).on('exit', () => resolve(cause));
  });
  clearTimeout(timer);
  void worker.terminate();
  return report;
}

/** Runs one thread at a time. `conceal` takes the values of secrets out of what a plugin throws. */
export function pluginLoader(entry: URL, conceal: (text: string) => string): PluginLoader {
  let latest: Promise<unknown> = Promise.resolve();
  let passed: LRUCache<string, SetupReport[]> | undefined;
  return async ({ code, ...plugin }, configs) => {
    if (code === undefined) return 'it is of a later release than this one';
    passed ??= new LRUCache(PASSED);
    const key = hash('sha256', code) + hash('sha256', JSON.stringify(configs));
    const known = passed.get(key);
    if (known) return known;
    const running = latest.then(() => inThread(entry, { plugin: { ...plugin, code }, configs }));
    latest = running.catch(() => {});
    const report = await running;
    if (typeof report === 'string') return conceal(report);
    if (report.every(({ issues }) => issues.length === 0)) passed.set(key, report);
    return report.map(({ issues, authenticates }) => ({
      authenticates,
      issues: issues.map(({ path, message }) => ({ path, message: conceal(message) })),
    }));
  };
}
