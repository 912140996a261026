import { defineConfig } from 'tsdown';

// Our packages become one bundle. Libraries stay outside it: the root package installs them.
export default defineConfig({
  entry: { main: 'src/main.ts', worker: 'src/worker.ts' },
  platform: 'node',
  target: 'node20',
  fixedExtension: false,
  deps: { alwaysBundle: [/^@conclave\//], neverBundle: [/^(?!@conclave\/)[@a-z]/] },
});
