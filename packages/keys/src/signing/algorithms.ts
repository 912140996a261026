// The algorithms of RFC 9421 section 3.3.
import { constants, createHmac, createPublicKey, type KeyObject, timingSafeEqual, verify } from 'node:crypto';

const RSA_BITS = { least: 2048, most: 8192 };

type Verify = (key: KeyObject, base: Buffer, signature: Buffer) => boolean;

const ecdsa =
  (digest: string): Verify =>
  (key, base, signature) =>
    verify(digest, base, { key, dsaEncoding: 'ieee-p1363' }, signature);

export const ALGORITHMS = {
  'hmac-sha256': (key, base, signature) => {
    const expected = createHmac('sha256', key).update(base).digest();
    return signature.length === expected.length && timingSafeEqual(signature, expected);
  },
  ed25519: (key, base, signature) => verify(null, base, key, signature),
  'ecdsa-p256-sha256': ecdsa('sha256'),
  'ecdsa-p384-sha384': ecdsa('sha384'),
  'rsa-pss-sha512': (key, base, signature) =>
    verify('sha512', base, { key, padding: constants.RSA_PKCS1_PSS_PADDING }, signature),
  'rsa-v1_5-sha256': (key, base, signature) => verify('sha256', base, key, signature),
} satisfies Record<string, Verify>;

export type Algorithm = keyof typeof ALGORITHMS;

/**
 * The public key determines the algorithms, never the request. Empty for a key that is too weak, or too slow to check.
 */
export function algorithmsOf(publicKeyPem: string): Algorithm[] {
  const { asymmetricKeyType: type, asymmetricKeyDetails: details } = createPublicKey(publicKeyPem);
  const bits = details?.modulusLength ?? 0;
  if (type === 'ed25519') return ['ed25519'];
  if (details?.namedCurve === 'prime256v1') return ['ecdsa-p256-sha256'];
  if (details?.namedCurve === 'secp384r1') return ['ecdsa-p384-sha384'];
  if (bits < RSA_BITS.least || bits > RSA_BITS.most) return [];
  if (type === 'rsa-pss') return details?.hashAlgorithm ? [] : ['rsa-pss-sha512'];
  return type === 'rsa' ? ['rsa-pss-sha512', 'rsa-v1_5-sha256'] : [];
}
