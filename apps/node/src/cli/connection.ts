// The nodes that a command calls, and its credential: from flags, else the environment, else a config file.

import { readFile } from 'node:fs/promises';
import { messageOf } from '@conclave/core';
import { tryParseJson } from '../config/json.ts';
import type { Config } from '../config/load.ts';
import type { Settings } from '../config/schema.ts';
import { trustSystemAuthorities } from '../config/system-authorities.ts';
import { usualFile } from '../config/usual-file.ts';
import { EXIT, Failure } from './failure.ts';

export interface ConnectionOptions {
  readonly url?: readonly string[];
  readonly token?: string;
  readonly secret?: string;
  readonly conf?: string;
  readonly ca?: string;
  readonly insecure?: boolean;
  readonly cert?: string;
  readonly key?: string;
  readonly timeout: number;
}

export interface Connection {
  readonly urls: readonly string[];
  readonly credential: string;
  /** The Host header to send, where the admin API is served under one name only and the URL has an address. */
  readonly host: string | undefined;
  readonly tls: {
    readonly ca?: Buffer;
    readonly cert?: Buffer;
    readonly key?: Buffer;
    readonly rejectUnauthorized?: false;
  };
  readonly timeoutMs: number;
}

const DEFAULT_URL = 'http://127.0.0.1:8080';

function baseOf(text: string): string {
  const url = URL.parse(text.includes('://') ? text : `http://${text}`);
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.search)
    throw new Failure('--url: expected an address such as http://10.0.0.5:8080');
  return url.origin + url.pathname.replace(/(\/tyk)?\/*$/, '');
}

function urlOf({ listen_address, listen_port, control_api_port, http_server_options }: Settings): string {
  const address = ['', '0.0.0.0', '::'].includes(listen_address) ? '127.0.0.1' : listen_address;
  const host = address.includes(':') ? `[${address}]` : address;
  return `${http_server_options.use_ssl ? 'https' : 'http'}://${host}:${control_api_port || listen_port}`;
}

async function readPem(flag: string, file: string | undefined): Promise<Buffer | undefined> {
  try {
    return file === undefined ? undefined : await readFile(file);
  } catch (error) {
    throw new Failure(`${flag}: ${messageOf(error)}`);
  }
}

/** What a node with only automatic certificates serves under its address. */
async function fallbackCertificateOf(config: Config | undefined): Promise<Buffer | undefined> {
  if (!config?.settings.acme || config.settings.control_api_hostname) return undefined;
  const file = (await import('../config/certificates.ts')).fallbackFileOf(config);
  return file ? readFile(file).catch(() => undefined) : undefined;
}

function firstSecretIn(variable = ''): string {
  const list = tryParseJson(variable);
  return Array.isArray(list) && typeof list[0] === 'string' ? list[0] : variable;
}

export async function connectionOf(options: ConnectionOptions, env: NodeJS.ProcessEnv): Promise<Connection> {
  // --conf overrides the environment, which overrides a config that is merely found in the working directory.
  const ambient = options.conf ? {} : env;
  const urls = options.url ?? (ambient.CONCLAVE_URL || undefined)?.split(/[\s,]+/).filter(Boolean);
  const given =
    options.token ?? options.secret ?? (ambient.CONCLAVE_TOKEN || firstSecretIn(ambient.CONCLAVE_SECRET) || undefined);
  const file = urls && given ? undefined : (options.conf ?? usualFile());
  const config = file ? await (await import('../config/load.ts')).loadConfig(file, env) : undefined;
  const settings = config?.settings;
  const credential = (given ?? [settings?.secret].flat()[0])?.trim();
  if (!credential) {
    throw new Failure(
      'there is no secret or token. Set CONCLAVE_TOKEN, give --conf FILE, or run this beside conclave.json',
      EXIT.denied,
    );
  }
  if (/\p{Cc}/u.test(credential)) throw new Failure('the secret or token holds a control character', EXIT.denied);
  const bases = (urls?.length ? urls : [settings ? urlOf(settings) : DEFAULT_URL]).map(baseOf);
  if (bases.some((base) => base.startsWith('https:'))) trustSystemAuthorities(env);
  return {
    urls: bases,
    credential,
    host: (!urls && settings?.control_api_hostname) || undefined,
    tls: {
      ca: (await readPem('--ca', options.ca)) ?? (urls ? undefined : await fallbackCertificateOf(config)),
      ...(options.insecure && { rejectUnauthorized: false }),
      cert: await readPem('--cert', options.cert),
      key: await readPem('--key', options.key),
    },
    timeoutMs: options.timeout * 1000,
  };
}
