// Warns of settings that have no effect without another, where an operator would assume protection or sharing.
import type { Settings } from './schema.ts';
import { isRedis, type StorageSettings } from './storage.ts';

function warningOf(at: string, values: Readonly<Record<string, unknown>>, reason: string): string[] {
  const names = Object.keys(values).filter((name) => [values[name]].flat().some(Boolean));
  if (names.length === 0) return [];
  return [
    `${names.map((name) => `${at}.${name}`).join(', ')} ${names.length > 1 ? 'have' : 'has'} no effect ${reason}`,
  ];
}

export function idleStorageWarnings(at: string, storage: StorageSettings): string[] {
  const { type, ca_file, cert_file, key_file, tls_server_name, use_ssl, username, password } = storage;
  const { master_name, sentinel_password, enable_cluster } = storage;
  if (type === 'embedded') return [];
  const tls = { ca_file, cert_file, key_file, tls_server_name };
  if (!isRedis(storage)) {
    const ofRedis = { username, password, master_name, sentinel_password, enable_cluster, use_ssl, ...tls };
    return warningOf(at, ofRedis, `without ${at}.host or addrs: the store is the embedded one`);
  }
  return [
    ...(use_ssl ? [] : warningOf(at, tls, `without ${at}.use_ssl: the connection to Redis is in plain text`)),
    ...(master_name ? [] : warningOf(at, { sentinel_password }, `without ${at}.master_name`)),
  ];
}

export function idleListenerWarnings({ http_server_options, security, acme }: Settings): string[] {
  const { use_ssl, certificates, ssl_certificates, http_port } = http_server_options;
  const inPlainText = 'without http_server_options.use_ssl: the node listens in plain text';
  const unasked = 'without security.control_api_use_mutual_tls: the admin API asks for no client certificate';
  return [
    ...(use_ssl ? [] : warningOf('http_server_options', { certificates, ssl_certificates, http_port }, inPlainText)),
    ...(acme && !use_ssl ? [`acme orders certificates, but none is served ${inPlainText}`] : []),
    ...(security.control_api_use_mutual_tls
      ? []
      : warningOf('security.certificates', { control_api: security.certificates.control_api }, unasked)),
  ];
}
