import { defineConfig } from 'tsdown';

// `conclave/plugin`: one module and its types.
export default defineConfig({
  entry: 'src/index.ts',
  platform: 'node',
  target: 'node20',
  fixedExtension: false,
  dts: { oxc: true },
});
