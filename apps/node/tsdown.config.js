import { defineConfig } from 'tsdown';

// Our packages become one bundle, in chunks that a command loads as it needs them. Libraries stay outside: the root package installs them.
export default defineConfig({
  entry: {
    main: 'src/main.ts',
    worker: 'src/worker.ts',
    'commit-thread': 'src/commit-thread.ts',
    'inspection-thread': 'src/inspection-thread.ts',
  },
  platform: 'node',
  target: 'node20',
  fixedExtension: false,
  // A build from turbo's cache does not empty the folder, where chunks with hashes in their names would pile up.
  hash: false,
  deps: { alwaysBundle: [/^@conclave\//], neverBundle: [/^(?!@conclave\/)[@a-z]/] },
});
