import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { defineConfig } from 'tsdown';

const ROOT = path.resolve(import.meta.dirname, '../..');
/** Every start loads these. As hundreds of files of their own, they take two fifths of the time of loading a node. */
const BUNDLED =
  /^(@conclave|@hono|commander|hono|ioredis|ipaddr\.js|lru-cache|re2js|structured-headers|ulid|zod)(\/|$)/;

const isInLibrary = (file) => path.relative(ROOT, file ?? ROOT).startsWith('node_modules');
const isExternal = (id, importer) => /^[@a-z]/.test(id) && !BUNDLED.test(id) && !isInLibrary(importer);

/** The licences of the bundled libraries ask that their text goes with each copy. */
const licenses = {
  name: 'licenses',
  generateBundle() {
    const folders = [...this.getModuleIds()]
      .filter(isInLibrary)
      .flatMap((id) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(id.replaceAll('\\', '/')) ?? []);
    const sections = [...new Set(folders)].sort().map((folder) => {
      const { name, version, license } = JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'));
      const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
      return [
        `## ${name} ${version} (${license})`,
        ...files.map((file) => readFileSync(path.join(folder, file), 'utf8')),
      ];
    });
    this.emitFile({ type: 'asset', fileName: 'licenses.md', source: sections.flat().join('\n\n') });
  },
};

/** V8 keeps a file's source, at two bytes a character if a single one is beyond Latin-1. */
const ascii = {
  name: 'ascii',
  generateBundle(_, bundle) {
    const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    for (const chunk of Object.values(bundle)) {
      if (chunk.type === 'chunk') chunk.code = chunk.code.replace(/[\u0080-\uffff]/g, escaped);
    }
  },
};

// Our packages become one bundle, in chunks that a command loads as it needs them. Other libraries stay outside: the root package installs them.
export default defineConfig({
  entry: {
    main: 'src/main.ts',
    worker: 'src/worker.ts',
    'commit-thread': 'src/commit-thread.ts',
    'plugin-thread': 'src/plugin-thread.ts',
    'inspection-thread': 'src/inspection-thread.ts',
  },
  platform: 'node',
  target: 'node20',
  fixedExtension: false,
  // A build from turbo's cache does not empty the folder, where chunks with hashes in their names would pile up.
  hash: false,
  deps: { alwaysBundle: [BUNDLED], neverBundle: isExternal, onlyBundle: false },
  plugins: [licenses, ascii],
});
