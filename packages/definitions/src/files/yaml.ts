import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { yaml } from '@conclave/core';

/** Each document as JSON text, so that aliases become copies, as they would in the store. */
export type YamlResult = { readonly documents: string[] } | { readonly problem: string; readonly offset?: number };

/** The library reads about a megabyte in a second. */
const MAX_INLINE_LENGTH = 8 * 1024;
const MAX_HEAP_MB = 2048;
const MAX_SECONDS = 120;

/** A thread gets this function's source, so it may use nothing but its arguments. */
function parseWith(library: ReturnType<typeof yaml>, text: string): YamlResult {
  const options = { prettyErrors: false, merge: true, logLevel: 'silent' } as const;
  const documents: string[] = [];
  try {
    for (const document of library.parseAllDocuments(text.replace(/\r(?!\n)/g, '\n'), options)) {
      const [error] = document.errors;
      if (error) return { problem: error.code.replaceAll('_', ' ').toLowerCase(), offset: error.pos[0] };
      documents.push(JSON.stringify(document.toJS()));
    }
  } catch (error) {
    return { problem: error instanceof ReferenceError ? 'too many aliases, or an unknown one' : 'nested too deep' };
  }
  return { documents };
}

async function parseInThread(text: string): Promise<YamlResult> {
  const library = createRequire(import.meta.url).resolve('yaml');
  const code = `const { parentPort, workerData } = require('node:worker_threads');
    parentPort.postMessage((${parseWith})(require(workerData.library), workerData.text));`;
  const worker = new Worker(code, {
    eval: true,
    execArgv: [],
    workerData: { library, text },
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
  });
  try {
    return (await once(worker, 'message', { signal: AbortSignal.timeout(MAX_SECONDS * 1000) }))[0];
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'ABORT_ERR' && code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
    return { problem: `too large to read in ${MAX_SECONDS} s and ${MAX_HEAP_MB} MiB; convert it to JSON` };
  } finally {
    await worker.terminate();
  }
}

let queue: Promise<unknown> = Promise.resolve();

/** Reads all but short texts in a thread, one at a time. `inline` is for a process that serves nothing yet. */
export async function parseYaml(text: string, inline: boolean): Promise<YamlResult> {
  if (inline || text.length <= MAX_INLINE_LENGTH) return parseWith(yaml(), text);
  const result = queue.then(() => parseInThread(text));
  queue = result.catch(() => {});
  return result;
}
