import { serve } from '../../harness.fixture.ts';

/** A stored plugin whose code is this function, so that a test can share variables with it. */
export function stored(id, setup, options) {
  globalThis.testPlugins ??= [];
  const at = globalThis.testPlugins.push({ setup, ...options }) - 1;
  return { id, code: `module.exports = globalThis.testPlugins[${at}]`, sourceMap: undefined };
}

/** Serves `/shop` with one plugin, `p`. `use` are more fields of its item, and `api` those of the API. */
export function servePlugin(hooks, { use, api, ...options } = {}) {
  const plugins = { p: stored('p', () => hooks) };
  return serve({ kind: 'api', plugins: [{ name: 'p', ...use }], ...api }, { plugins, ...options });
}

/** A promise, and the function that resolves it. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return [opened, open];
}

export const never = () => new Promise(() => {});
