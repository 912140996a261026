import type { X509Certificate } from 'node:crypto';
import { dnsNamesOf, nameField, readCertificateBundle } from '@conclave/core';
import type { StoredCertificate } from '../model/tls.ts';
import { partOf } from './pem-part.ts';

export interface Validity {
  readonly fingerprint: string;
  /** Its DNS names, or else its common name. */
  readonly names: readonly string[];
  /** Unix milliseconds. A chain ends with the first of its certificates to expire. */
  readonly notBefore: number;
  readonly notAfter: number;
}

const ofChains = new WeakMap<object, Validity | undefined>();

export function namesIn(leaf: X509Certificate | undefined): string[] {
  const names = leaf ? dnsNamesOf(leaf) : [];
  return (names.length > 0 ? names : nameField(leaf?.subject, 'CN')).map((name) => name.toLowerCase());
}

/** Undefined for a bare public key, which never expires. */
export function validityOf(
  source: StoredCertificate | { readonly chain: readonly X509Certificate[] },
): Validity | undefined {
  if (ofChains.has(source)) return ofChains.get(source);
  const { chain } = 'chain' in source ? source : readCertificateBundle(source.public);
  const [leaf] = chain;
  const validity = leaf && {
    fingerprint: leaf.fingerprint256.replaceAll(':', '').toLowerCase(),
    names: namesIn(leaf),
    notBefore: Date.parse(leaf.validFrom),
    notAfter: Math.min(...chain.map(({ validTo }) => Date.parse(validTo))),
  };
  ofChains.set(source, validity);
  return validity;
}

/** Of a file or of PEM text. Undefined where it cannot be read, which a node reports. */
export function validityInFile(written: string, locate: (path: string) => string): Validity | undefined {
  try {
    return validityOf(readCertificateBundle(partOf(written, locate).read()));
  } catch {
    return undefined;
  }
}
