import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { yaml } from '@conclave/core';

/** What YAML reads otherwise than its author may expect. */
export interface Surprise {
  readonly offset: number;
  readonly message: string;
}

/** Each document as JSON text, so that aliases become copies, as they would in the store. */
export type YamlResult =
  | { readonly documents: { readonly json: string; readonly surprise: Surprise | undefined }[] }
  | { readonly problem: string; readonly offset?: number | undefined };

/** The library reads about a megabyte in a second. */
const MAX_INLINE_LENGTH = 8 * 1024;
const MAX_HEAP_MB = 2048;
const MAX_SECONDS = 120;

/** A thread gets this function's source, so it may use nothing but its arguments. */
function parseWith(library: ReturnType<typeof yaml>, text: string): YamlResult {
  const options = { prettyErrors: false, merge: true, logLevel: 'silent' } as const;
  const documents: { json: string; surprise: Surprise | undefined }[] = [];
  // A few lines of aliases could otherwise fill the memory.
  let room = Math.max(2 ** 20, Math.min(100 * text.length, 256 * 2 ** 20));
  let anchors = new Map<string, number>();
  let surprise: Surprise | undefined;

  /** With its aliases copied. Under `isData`, a number is meant as a number. */
  function sizeOf(node: unknown, isData: boolean): number {
    if (library.isPair(node)) {
      const name = library.isScalar(node.key) ? String(node.key.value) : '';
      return (
        sizeOf(node.key, isData) +
        sizeOf(node.value, isData || /^(openapi|schema|body|prices|cost|unknown_cost|budgets)$/.test(name))
      );
    }
    if (!library.isNode(node)) return 1;
    const offset = node.range?.[0] ?? 0;
    if (library.isAlias(node)) {
      const size = anchors.get(node.source);
      if (size === undefined)
        throw { problem: `no anchor &${node.source.slice(0, 80)} comes before this alias`, offset };
      return size;
    }
    let size = 4;
    if (library.isScalar(node)) {
      const { value, source = '' } = node;
      size += source.length;
      if (typeof value === 'number' && String(value) !== source && !isData)
        surprise ??= {
          offset,
          message:
            'YAML changes how this number is written; put it in quotes if it is text, or else write it plainly, as 2 for 2.0',
        };
    } else for (const item of node.items) size += sizeOf(item, isData);
    if (size > room) throw { problem: 'its aliases make it more than 100 times as large', offset };
    if (node.anchor) anchors.set(node.anchor, size);
    return size;
  }

  try {
    for (const document of library.parseAllDocuments(text.replace(/\r(?!\n)/g, '\n'), options)) {
      const [error] = document.errors;
      if (error) return { problem: error.code.replaceAll('_', ' ').toLowerCase(), offset: error.pos[0] };
      const tag = document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
      surprise = tag && {
        offset: tag.pos[0],
        message: 'YAML drops a tag that it does not know; put a text that starts with ! in quotes',
      };
      anchors = new Map();
      room -= sizeOf(document.contents, false);
      documents.push({ json: JSON.stringify(document.toJS({ maxAliasCount: -1 })), surprise });
    }
  } catch (error) {
    return error instanceof Error ? { problem: 'nested too deep' } : (error as YamlResult);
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
