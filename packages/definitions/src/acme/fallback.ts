import { KeyObject, webcrypto } from 'node:crypto';
import { isIP } from 'node:net';
import { lazyRequire } from '@conclave/core';

const x509 = lazyRequire<typeof import('@peculiar/x509')>('@peculiar/x509');
const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const DAY_MS = 86_400_000;
const LIFETIME_MS = 3650 * DAY_MS;

/** A self-signed certificate and its key, as PEM text. */
export async function selfSigned(hosts: readonly string[]): Promise<string> {
  const { X509CertificateGenerator, SubjectAlternativeNameExtension } = x509();
  const keys = await webcrypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);
  const names = hosts.map((value) => ({ type: isIP(value) ? 'ip' : 'dns', value }) as const);
  const certificate = await X509CertificateGenerator.createSelfSigned(
    {
      keys: keys as never,
      name: 'CN=Conclave fallback certificate',
      signingAlgorithm: ALGORITHM,
      notBefore: new Date(Date.now() - DAY_MS),
      notAfter: new Date(Date.now() + LIFETIME_MS),
      extensions: [new SubjectAlternativeNameExtension(names)],
    },
    webcrypto as never,
  );
  return `${certificate.toString('pem')}\n${KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' })}`;
}
