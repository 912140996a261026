import { mkdir, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf } from '@conclave/core';
import { pluginNameField } from '@conclave/definitions';
import { Failure } from '../failure.ts';
import { say } from '../output.ts';

const TEMPLATE = `import { definePlugin } from 'conclave/plugin';

interface Config {
  text: string;
}

// \`conclave validate\` and \`conclave apply\` check each API's config against this JSON Schema.
const schema = {
  type: 'object',
  properties: { text: { type: 'string', default: 'hello' } },
  additionalProperties: false,
};

export default definePlugin(
  (config: Config) => ({
    // The other hooks: authenticate, authorize, limits, transform, upstream, response, responseBody, log and close.
    request(ctx) {
      ctx.request.headers.set('x-NAME', config.text);
    },
  }),
  { schema },
);
`;

export async function newPlugin(written: string, { dir }: { readonly dir: string }): Promise<void> {
  const name = written.replace(/\.ts$/, '');
  if (!pluginNameField.safeParse(name).success)
    throw new Failure("a plugin's name has 1 to 64 letters, digits, hyphens and underscores");
  const folder = basename(resolve(dir)) === 'plugins' ? dir : join(dir, 'plugins');
  const file = join(folder, `${name}.ts`);
  try {
    await mkdir(folder, { recursive: true });
    await writeFile(file, TEMPLATE.replace('NAME', name.toLowerCase()), { flag: 'wx' });
  } catch (error) {
    const exists = (error as NodeJS.ErrnoException).code === 'EEXIST';
    throw new Failure(`cannot write ${file}: ${exists ? 'it exists already, and is left as it is' : messageOf(error)}`);
  }
  say(
    `Wrote ${file}. Name it in an API:`,
    '',
    '  plugins:',
    `    - { name: ${/^[A-Za-z]/.test(name) ? name : `"${name}"`}, config: { text: hello } }`,
    '',
    `Then run \`conclave apply ${folder === dir ? join(dir, '..') : dirname(folder)}\`. The nodes' config needs plugins: { enabled: true }.`,
  );
}
