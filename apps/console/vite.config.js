import { defineConfig } from 'vite';

export default defineConfig({
  // A node says where the assets are as it serves a page.
  base: './',
  logLevel: 'warn',
  build: {
    rollupOptions: { input: ['console.html', 'portal.html'] },
    // The content security policy allows nothing inline.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    license: { fileName: 'licenses.md' },
  },
});
