import { amount, flag, group, MIB, text } from './fields.ts';

export const pluginFields = {
  plugins: group({
    enabled: flag("Run plugins. They are trusted code, with all the rights of the node's process"),
    path: text('Folder of plugins that the node bundles itself, as it reads `app_path`; `plugins` by default'),
    store_bytes: amount(64 * MIB, "What one plugin may add to `ctx.store` within its entries' time to live", 1024),
  }),
};
