// Finds the plugins among the files of a folder.
import { readdir, readFile, stat } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { messageOf } from '@conclave/core';
import { type Bundle, bundlePlugin, stopBundler } from './bundle.ts';
import { pluginNameField } from './record.ts';

export const PLUGIN_FILE = /\.[cm]?[jt]s$/;
/** Tests, declarations, other tools' settings, and what editors leave. */
const NO_PLUGIN = /^[._]|\.(test|spec|d|config)\.[cm]?[jt]s$/;
const MAX_SOURCE_BYTES = 64 * 1024 * 1024;
const FILES_AT_ONCE = 4;
const IMPORTED = /(?:from|import|require)\s*\(?\s*['"]\.\/([^'"/]+)['"]/g;

export interface PluginFile extends Bundle {
  readonly file: string;
  readonly id: string;
}

const failed = (file: string, message: string): Bundle => ({
  document: undefined,
  inputs: [],
  problems: [{ file, line: null, severity: 'error', message }],
});

async function textOf(file: string): Promise<string> {
  const found = await stat(file);
  if (found.size > MAX_SOURCE_BYTES) throw new Error(`it is larger than ${MAX_SOURCE_BYTES} bytes`);
  return readFile(file, 'utf8');
}

/** Leaves out a file that its neighbours import, and a script that is not ours, such as one of Tyk's. */
export async function pluginFilesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries.flatMap((entry) => (!entry.isDirectory() && PLUGIN_FILE.test(entry.name) ? entry.name : []));
  const texts = new Map<string, string | undefined>();
  for (const name of names.sort()) texts.set(name, await textOf(join(folder, name)).catch(() => undefined));
  const imported = new Set(
    [...texts].flatMap(([name, text = '']) =>
      // A test imports the plugin that it tests.
      /\.(test|spec)\./.test(name)
        ? []
        : [...text.matchAll(IMPORTED)].map(([, to = '']) => to.replace(PLUGIN_FILE, '')),
    ),
  );
  function isPlugin(name: string, text: string | undefined): boolean {
    if (text === undefined || (/\bdefinePlugin\b/.test(text) && /\bdefault\b/.test(text))) return true;
    return !imported.has(parse(name).name) && (name.endsWith('ts') || /conclave\/plugin|export\s+default/.test(text));
  }
  return [...texts].flatMap(([name, text]) =>
    !NO_PLUGIN.test(name) && isPlugin(name, text) ? join(folder, name) : [],
  );
}

async function read(file: string, twin: string | undefined): Promise<Bundle> {
  const { name } = parse(file);
  if (twin) return failed(file, `the plugin "${name}" is already defined in ${twin}`);
  if (!pluginNameField.safeParse(name).success)
    return failed(file, "a plugin's name has 1 to 64 letters, digits, hyphens and underscores; rename the file");
  try {
    const bytes = Buffer.from((await textOf(file)).slice(0, 2));
    // A file in UTF-16 begins with bytes that are not UTF-8.
    if (bytes.toString().startsWith('\ufffd') || bytes.includes(0)) return failed(file, 'it is not UTF-8 text');
    return await bundlePlugin(file);
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    return failed(file, isMissing ? 'it does not exist' : messageOf(error));
  }
}

/** A file with an error does not stop the others from being read. */
export async function bundlePlugins(files: readonly string[]): Promise<PluginFile[]> {
  const plugins: PluginFile[] = [];
  const firsts = new Map(files.toReversed().map((file) => [parse(file).name, file]));
  async function bundle(file: string): Promise<PluginFile> {
    const { name: id } = parse(file);
    return { file, id, ...(await read(file, firsts.get(id) === file ? undefined : firsts.get(id))) };
  }
  for (let start = 0; start < files.length; start += FILES_AT_ONCE)
    plugins.push(...(await Promise.all(files.slice(start, start + FILES_AT_ONCE).map(bundle))));
  if (files.length > 0) await stopBundler();
  return plugins;
}
