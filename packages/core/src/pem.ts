import { createPublicKey, createSecretKey, type KeyObject, X509Certificate } from 'node:crypto';

const BEGINNING = '-----BEGIN ';
const BOUNDARY = /-----(?:BEGIN|END) [A-Z0-9 ]{1,40}-----/g;

/** Normalises PEM that is raw, has `\n` escapes or no line ends, or is in base64. Undefined for anything else. */
export function pemIn(text: string): string | undefined {
  const pem = [text, Buffer.from(text, 'base64').toString('latin1')].find((form) => form.includes(BEGINNING));
  const lines = pem
    ?.replace(BOUNDARY, '\n$&\n')
    .split(/[\r\n]|\\[rn]/)
    .flatMap((line) => line.trim() || []);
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
      // Try the next format.
    }
  }
  return undefined;
}

/** The key that verifies a JWT. A public key never serves as an HMAC secret, since anyone could sign with it. */
export function jwtKeyIn(bytes: Buffer, isSecret: boolean): KeyObject | undefined {
  if (!isSecret) return publicKeyIn(bytes);
  return bytes.length === 0 || /-----BEGIN (\w+ )?(PUBLIC KEY|CERTIFICATE)/.test(bytes.toString('latin1'))
    ? undefined
    : createSecretKey(bytes);
}

/** The PEM in a file or an upload, or ''. PowerShell's `>` writes UTF-16. */
export function pemInBytes(bytes: Buffer): string {
  return pemIn(bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8')) ?? '';
}
