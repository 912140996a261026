import { createPublicKey, createSecretKey, type KeyObject, X509Certificate } from 'node:crypto';

const BEGINNING = '-----BEGIN ';

/** PEM as people get it into one line: raw, with `\n` escapes, or in base64. Undefined for anything else. */
export function pemIn(text: string): string | undefined {
  const pem = [text, Buffer.from(text, 'base64').toString('latin1')].find((form) => form.includes(BEGINNING));
  const lines = pem?.split(/[\r\n]|\\[rn]/).flatMap((line) => line.trim() || []);
  return lines && `${lines.join('\n')}\n`;
}

/** From a public key or a certificate, in PEM or DER. */
export function publicKeyIn(bytes: Buffer): KeyObject | undefined {
  const readers = [
    () => createPublicKey(pemIn(bytes.toString('latin1')) ?? ''),
    () => createPublicKey({ key: bytes, format: 'der', type: 'spki' }),
    () => new X509Certificate(bytes).publicKey,
  ];
  for (const read of readers) {
    try {
      return read();
    } catch {
      // It may be in the next form.
    }
  }
  return undefined;
}

/** What verifies a JWT. A public key never serves as a secret, since anyone could sign with it. */
export function jwtKeyIn(bytes: Buffer, isSecret: boolean): KeyObject | undefined {
  if (!isSecret) return publicKeyIn(bytes);
  return bytes.length === 0 || /-----BEGIN (\w+ )?(PUBLIC KEY|CERTIFICATE)/.test(bytes.toString('latin1'))
    ? undefined
    : createSecretKey(bytes);
}
