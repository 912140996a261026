import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { CompatOptions } from './compat.ts';

/** Tyk runs each `<middleware_path>/<api_id>/<hook>/*.js`, although no definition names it. */
const HOOKS = ['pre', 'auth', 'post_auth', 'post'];

function holdsScripts(folder: string): boolean {
  try {
    return readdirSync(folder).some((name) => name.endsWith('.js'));
  } catch (error) {
    // A folder that cannot be read may hold an auth script.
    return !['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '');
  }
}

export function scriptFinder(middlewarePath: string, locate: (path: string) => string): CompatOptions['scriptsOf'] {
  // Without the setting Tyk looks in its working directory, and its sample config says `middleware`.
  const roots = (middlewarePath ? [middlewarePath] : ['middleware', '.']).map(locate);
  return (apiId) =>
    roots
      .map((root) => join(root, apiId))
      .find((folder) => existsSync(folder) && HOOKS.some((hook) => holdsScripts(join(folder, hook))));
}
