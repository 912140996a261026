// Runs a bundle. This folder imports little, since the thread that checks a plugin loads it for each check.
import { createRequire, isBuiltin } from 'node:module';
import { compileFunction } from 'node:vm';
import { type Plugin, pluginOf } from '@conclave/plugin/runtime';

const requireAny = createRequire(import.meta.url);

/** A package on one node's disk would be missing on another's. */
function requireBuiltin(name: string): unknown {
  if (isBuiltin(name)) return requireAny(name);
  throw Object.assign(new Error(`${name} is not in the bundle; import it by a fixed name`), {
    code: 'MODULE_NOT_FOUND',
  });
}

/**
 * `globals` take the place of the process's own. Unlike a module that Node loads, the result is freed once nothing
 * refers to it.
 */
export function evaluate(code: string, filename: string, globals: Readonly<Record<string, unknown>>): Plugin {
  const module = { exports: {} as { readonly default?: unknown } };
  const given = { module, exports: module.exports, require: requireBuiltin, ...globals };
  // The block lets the bundle declare one of the given names itself. `use strict` counts only outside it.
  const body = `'use strict';{\n${code.replace(/^#!/, '//')}\n}`;
  compileFunction(body, Object.keys(given), { filename, lineOffset: -1 })(...Object.values(given));
  return pluginOf(module.exports.default ?? module.exports);
}
