import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { commandOf } from '../support/command.js';
import { removeDir, scratchDir } from '../support/processes.js';

export const ENABLED = { plugins: { enabled: true } };

export const STAMP = `// plugins/stamp.ts
import { definePlugin } from 'conclave/plugin';

export default definePlugin((config: { text: string }) => ({
  request(ctx) {
    if (ctx.request.headers.has('x-blocked')) return new Response('No', { status: 403 });
    ctx.request.headers.set('x-stamp', config.text);
  },
  async response(ctx) {
    const body = await ctx.response.json();
    ctx.response.setJson({ ...body, stamp: config.text });
  },
}));
`;

/** The source of a plugin with these hooks, which start on line 2. */
export const pluginWith = (hooks, options = '{}') =>
  `import { definePlugin } from 'conclave/plugin';\nexport default definePlugin((config: any) => ({ ${hooks} }), ${options});\n`;

/** Writes text, or an object as JSON, to each path. */
export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content.length === undefined ? JSON.stringify(content) : content);
  }
  return folder;
}

/** A folder that lasts until the test ends. */
export function folderOf(files) {
  const folder = scratchDir();
  onTestFinished(() => removeDir(folder));
  return write(folder, files);
}

export function apiOf({ upstream }, id, fields) {
  return { kind: 'api', id, path: `/${id}`, upstream: upstream.url, auth: 'none', ...fields };
}

/** Runs `conclave apply`, and waits until every node has the result. */
export async function apply(node, files, ...flags) {
  const result = await commandOf(node)(['apply', '.', ...flags], { cwd: folderOf(files) });
  await node.must('GET /tyk/reload/group?block=true');
  return result;
}

/** A bundle for the admin API. */
export const bundled = (id, code) => ({ kind: 'plugin', format: 1, id, code });

export async function metricOf(node, series) {
  const { text } = await node.admin('GET /tyk/metrics');
  return Number(
    text
      .split('\n')
      .find((line) => line.startsWith(`${series} `))
      ?.slice(series.length),
  );
}
