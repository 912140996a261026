import { getCiphers } from 'node:tls';

function openSslName(ianaName: string): string {
  if (!ianaName.includes('_WITH_')) return ianaName;
  return ianaName
    .replace(/^TLS_(RSA_WITH_)?|_WITH|_CBC|(?<=POLY1305)_SHA256/g, '')
    .replace('AES_', 'AES')
    .replaceAll('_', '-');
}

/** Leaves out the ciphers that OpenSSL no longer has, such as RC4. */
export function ciphersOf(ianaNames: readonly string[]): string | undefined {
  const names = ianaNames.map((name) => openSslName(name.trim().toUpperCase()));
  return names.filter((name) => getCiphers().includes(name.toLowerCase())).join(':') || undefined;
}
