// Makes one module of a plugin's file and all that it imports.
import { basename, dirname, join, parse, resolve } from 'node:path';
import { type JsonObject, lazyRequire } from '@conclave/core';
import type { BuildFailure, Plugin as BundlerPlugin, Message } from 'esbuild';
import { MAX_PLUGIN_BYTES, pluginDocumentOf } from './record.ts';

const esbuild = lazyRequire<typeof import('esbuild')>('esbuild');

export interface BundleProblem {
  readonly file: string;
  readonly line: number | null;
  readonly severity: 'error' | 'warning';
  readonly message: string;
}

export interface Bundle {
  /** Undefined if there is an error. */
  readonly document: JsonObject | undefined;
  /** The user's files that went into it, as absolute paths. */
  readonly inputs: readonly string[];
  readonly problems: readonly BundleProblem[];
}

const MAX_PROBLEMS = 10;
const LARGEST_NAMED = 3;

/** A plugin needs no copy of `conclave` beside it, and its bundle holds no test helper. */
const OWN_MODULE: BundlerPlugin = {
  name: 'conclave',
  setup(build) {
    build.onResolve({ filter: /^conclave\/plugin$/ }, () => ({ path: 'plugin', namespace: 'conclave' }));
    build.onLoad({ filter: /^/, namespace: 'conclave' }, () => ({
      contents: 'export const definePlugin = (setup, options) => ({ ...options, setup });',
    }));
  },
};

const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^Top-level await.*/, 'await can be used only in a function; keep the promise, and await it in a hook'],
  [/^Could not resolve "[^./].*/, '$&; install the package beside the plugin'],
  [/^No loader is configured for ".node" files/, 'a native addon cannot be bundled'],
];

function problemOf({ text, location }: Message, entry: string, severity: BundleProblem['severity']): BundleProblem {
  return {
    file: location ? join(dirname(entry), '..', location.file) : entry,
    line: location?.line ?? null,
    severity,
    message: ADVICE.reduce((message, [pattern, advice]) => message.replace(pattern, advice), text),
  };
}

/** The files whose change may mend an error, among them an import that is yet to be written. */
function filesBehind({ text, location }: Message, root: string): string[] {
  if (!location) return [];
  const file = resolve(root, location.file);
  const [, missing] = /^Could not resolve "(\..*)"/.exec(text) ?? [];
  const stem = missing && resolve(dirname(file), missing.replace(/\.js$/, ''));
  return [file, ...(stem ? ['', '.ts', '.js', '.json'].map((extension) => stem + extension) : [])];
}

/** Names the packages and files that take the most room. */
function describeTooLarge(bytes: number, inputs: Readonly<Record<string, { bytesInOutput: number }>>): string {
  const sizes = new Map<string, number>();
  for (const [file, { bytesInOutput }] of Object.entries(inputs)) {
    const name = /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? file;
    sizes.set(name, (sizes.get(name) ?? 0) + bytesInOutput);
  }
  const kib = (size: number): string => `${Math.ceil(size / 1024)} KiB`;
  const largest = [...sizes].sort(([, a], [, b]) => b - a).slice(0, LARGEST_NAMED);
  const parts = largest.map(([name, size]) => `${name} (${kib(size)})`).join(', ');
  return `its bundle is too large: ${kib(bytes)}, where the limit is ${kib(MAX_PLUGIN_BYTES)}; most of it is ${parts}`;
}

/** The same files give the same bundle on any machine, so a second `apply` changes nothing. */
export async function bundlePlugin(file: string): Promise<Bundle> {
  const { name } = parse(file);
  const root = resolve(dirname(file), '..');
  try {
    const { outputFiles, metafile, warnings } = await esbuild().build({
      entryPoints: [resolve(file)],
      absWorkingDir: root,
      outfile: 'plugin.js',
      write: false,
      bundle: true,
      // Node never frees an ES module, so every edit would stay in memory.
      format: 'cjs',
      platform: 'node',
      target: 'node20',
      supported: { 'dynamic-import': false },
      define: { 'import.meta.url': JSON.stringify(`file:///plugins/${basename(file)}`) },
      minifyWhitespace: true,
      sourcemap: 'external',
      sourcesContent: false,
      metafile: true,
      logLevel: 'silent',
      // Such an import would be looked for on each node.
      logOverride: { 'unsupported-dynamic-import': 'warning', 'unsupported-require-call': 'warning' },
      plugins: [OWN_MODULE],
    });
    const textOf = (end: string): string => outputFiles.find(({ path }) => path.endsWith(end))?.text ?? '';
    const own = Object.keys(metafile.inputs).filter((input) => !/node_modules|^conclave:/.test(input));
    const inputs = own.map((input) => resolve(root, input));
    const { bytes = 0, inputs: parts = {} } = metafile.outputs['plugin.js'] ?? {};
    if (bytes > MAX_PLUGIN_BYTES) {
      const message = describeTooLarge(bytes, parts);
      return { document: undefined, inputs, problems: [{ file, line: null, severity: 'error', message }] };
    }
    // esbuild warns of this only in the user's own files, where it is a mistake or a file that is half saved.
    const unresolved = warnings.find(({ id }) => id === 'import-is-undefined');
    if (unresolved) return { document: undefined, inputs, problems: [problemOf(unresolved, file, 'error')] };
    const problems = warnings.slice(0, MAX_PROBLEMS).map((warning) => problemOf(warning, file, 'warning'));
    return { document: await pluginDocumentOf(name, textOf('.js'), textOf('.map')), inputs, problems };
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (!errors) throw error;
    const problems = errors.slice(0, MAX_PROBLEMS).map((each) => problemOf(each, file, 'error'));
    return { document: undefined, inputs: errors.flatMap((each) => filesBehind(each, root)), problems };
  }
}

/** Ends the bundler's process, which would otherwise stay for as long as a node does. */
export const stopBundler = (): Promise<void> => esbuild().stop();
