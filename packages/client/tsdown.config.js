import { defineConfig } from 'tsdown';

// `conclave/client`: one module and its types, for Node and for browsers. The root package installs its libraries.
export default defineConfig({
  entry: 'src/index.ts',
  platform: 'neutral',
  target: 'es2022',
  fixedExtension: false,
  deps: { neverBundle: ['eventsource-parser', 'openapi-fetch'] },
  dts: { oxc: true },
});
