import { randomBytes } from 'node:crypto';
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { CONSOLE_PATH } from '@conclave/admin';
import { ConclaveError, type JsonObject, messageOf } from '@conclave/core';
import { stringify } from 'yaml';

const PORT = 8080;
/** Browsers take every name under `localhost` for this machine, and keep its cookies apart. */
const CONSOLE_HOSTNAME = 'console.localhost';

const EXAMPLE = `# A node reads this folder when it starts, and with --watch whenever a file is saved.
# This API needs a key. The upstream sees neither /example nor the key.
kind: api
id: example
path: /example
upstream: http://127.0.0.1:3000
`;

/** Returns the file, or undefined where the folder has files of the user's. */
async function writeExample(folder: string): Promise<string | undefined> {
  await mkdir(folder, { recursive: true });
  if ((await readdir(folder)).length > 0) return undefined;
  await writeFile(join(folder, 'example.yaml'), EXAMPLE, { flag: 'wx' });
  return join(folder, 'example.yaml');
}

/** The settings of a new cluster: a fresh secret and pepper, and the embedded store or the Redis at a URL. */
export function newSettings(redisUrl: string | undefined): JsonObject & { secret: string } {
  return {
    secret: randomBytes(24).toString('hex'),
    peppers: [randomBytes(32).toString('hex')],
    storage: redisUrl ? redisSettings(redisUrl) : { type: 'embedded' },
  };
}

export async function init({ conf, redis }: { conf: string; redis?: string }): Promise<void> {
  const settings = { listen_port: PORT, console: { hostname: CONSOLE_HOSTNAME }, ...newSettings(redis) };
  const content = /\.ya?ml$/i.test(conf) ? stringify(settings) : `${JSON.stringify(settings, null, 2)}\n`;
  try {
    await mkdir(dirname(conf), { recursive: true });
    await writeFile(conf, content, { flag: 'wx', mode: 0o600 });
  } catch (error) {
    const exists = (error as NodeJS.ErrnoException).code === 'EEXIST';
    throw new Error(`Cannot write ${conf}: ${exists ? 'it exists already, and is left as it is' : messageOf(error)}`);
  }
  const example = await writeExample(join(dirname(conf), 'apps')).catch((error) =>
    console.error(`No example is written: ${messageOf(error)}`),
  );
  console.log(
    `Wrote ${conf}, which holds the admin secret${example ? `, and the API ${example}` : ''}. Start a node with:\n\n  conclave start --conf ${conf}`,
  );
  console.log(`\nThen sign in with that secret at http://${CONSOLE_HOSTNAME}:${PORT}${CONSOLE_PATH}`);
}

function redisSettings(text: string): JsonObject {
  const url = URL.parse(text.includes('://') ? text : `redis://${text}`);
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol) || !/^\/?\d*$/.test(url.pathname)) {
    throw new ConclaveError('invalid_config', '--redis: expected redis[s]://[[user]:password@]host[:port][/database]');
  }
  return {
    type: 'redis',
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || 6379),
    database: Number(url.pathname.slice(1)),
    ...(url.username && { username: decodeURIComponent(url.username) }),
    ...(url.password && { password: decodeURIComponent(url.password) }),
    ...(url.protocol === 'rediss:' && { use_ssl: true }),
  };
}
