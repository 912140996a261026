import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { ConclaveError, messageOf } from '@conclave/core';
import { type CertificateStore, type ConfigCertificate, selfSigned } from '@conclave/definitions';
import { fallbackFileOf } from '../../config/certificates.ts';
import type { Config } from '../../config/load.ts';
import type { Settings } from '../../config/schema.ts';

/** Every certificate that the config names and uses. */
export function certificatesOfConfig(settings: Settings, store: CertificateStore): ConfigCertificate[] {
  const { http_server_options: server, security } = settings;
  const named = (setting: string, references: readonly string[], isServed = false): ConfigCertificate[] =>
    references.filter(Boolean).map((reference) => ({ setting, isServed, find: () => store.find(reference) }));
  const ofListeners = [
    ...server.certificates.map(({ cert_file, key_file }) => ({
      setting: 'http_server_options.certificates',
      isServed: true,
      find: () => store.inParts(cert_file, key_file),
    })),
    ...named('http_server_options.ssl_certificates', server.ssl_certificates, true),
  ];
  const stores = Object.entries({ storage: settings.storage, 'cluster.storage': settings.cluster.storage });
  return [
    ...(server.use_ssl ? ofListeners : []),
    ...Object.entries(security.certificates).flatMap(([name, references]) =>
      named(`security.certificates.${name}`, Object.values(references).flat()),
    ),
    ...stores.flatMap(([name, storage]) => (storage?.use_ssl ? named(`${name}.cert_file`, [storage.cert_file]) : [])),
  ];
}

/** Writes the file of `fallbackFileOf`, unless it is there. */
export async function provideFallbackCertificate(config: Config): Promise<void> {
  const file = fallbackFileOf(config);
  if (!file || existsSync(file)) return;
  const pem = await selfSigned([
    ...new Set(['localhost', '127.0.0.1', '::1', config.settings.listen_address || '::1']),
  ]);
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(`${file}.tmp`, pem, { mode: 0o600 });
    renameSync(`${file}.tmp`, file);
  } catch (error) {
    throw new ConclaveError(
      'invalid_config',
      `data_path: acme needs to write a fallback certificate there: ${messageOf(error)}`,
    );
  }
}
