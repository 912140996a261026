import { createPrivateKey, createPublicKey, hash, type KeyObject, X509Certificate } from 'node:crypto';
import { ConclaveError, type ErrorCode } from './errors/index.ts';

/** A chain of certificates with or without the first one's private key, or else a bare public key. */
export interface CertificateBundle {
  /** PEM text of all but the private key. */
  readonly cert: string;
  /** PEM text. */
  readonly key: string | undefined;
  readonly chain: readonly X509Certificate[];
  readonly publicKey: KeyObject;
  /** SHA-256 in hex, of the first certificate or of the bare key. */
  readonly fingerprint: string;
}

export interface Certificates {
  /** Takes an id from `/tyk/certs`, a file's path or PEM text. Gives the same object for as long as it is unchanged. */
  find(reference: string): CertificateBundle | undefined;
}

export const MAX_PEM_BYTES = 1024 * 1024;
const BLOCK = /-----BEGIN ([A-Z0-9 ]{1,40})-----(?:[^-]|-(?!-))*-----END \1-----/g;
const CLIENT_AUTH_USES = ['1.3.6.1.5.5.7.3.2', '2.5.29.37.0'];

/** Throws `invalid_certificate`, and never quotes the text. */
export function readCertificateBundle(pem: string): CertificateBundle {
  if (pem.length > MAX_PEM_BYTES) throw invalid(`it is larger than ${MAX_PEM_BYTES} bytes`);
  const blocks = [...pem.matchAll(BLOCK)];
  const ofType = (type: string): string[] => blocks.filter((block) => block[1]?.endsWith(type)).map(([text]) => text);
  const [certificates, publicKeys, privateKeys] = [ofType('CERTIFICATE'), ofType('PUBLIC KEY'), ofType('PRIVATE KEY')];
  if (privateKeys.length > 1) throw invalid('it holds several private keys');
  if (publicKeys.length > 0 && publicKeys.length + certificates.length + privateKeys.length > 1)
    throw invalid('a public key must stand alone');
  if (certificates.length + publicKeys.length === 0) throw invalid('it holds no PEM certificate or public key');

  const chain = certificates.map((text) => parsed('a certificate', () => new X509Certificate(text)));
  const [leaf] = chain;
  const publicKey = parsed('the public key', () => leaf?.publicKey ?? createPublicKey(publicKeys.join('')));
  const [key] = privateKeys;
  if (key?.includes('ENCRYPTED')) throw invalid('the private key is under a passphrase');
  if (key && !parsed('the private key', () => leaf?.checkPrivateKey(createPrivateKey(key))))
    throw invalid("the private key is not the first certificate's");
  const fingerprint = leaf ? hash('sha256', leaf.raw) : keyFingerprintOf(publicKey);
  return { cert: `${[...certificates, ...publicKeys].join('\n')}\n`, key, chain, publicKey, fingerprint };
}

function invalid(cause: string): ConclaveError {
  return new ConclaveError('invalid_certificate', cause);
}

function parsed<Value>(what: string, parse: () => Value): Value {
  try {
    return parse();
  } catch {
    throw invalid(`${what} cannot be read`);
  }
}

export function keyFingerprintOf(publicKey: KeyObject): string {
  return hash('sha256', publicKey.export({ type: 'spki', format: 'der' }));
}

/** The values of one attribute, such as `CN`, in a subject or issuer. Node gives none for an empty name. */
export function nameField(name: string | undefined, attribute: string): string[] {
  const lines = (name ?? '').split('\n').filter((line) => line.startsWith(`${attribute}=`));
  return lines.map((line) => line.slice(attribute.length + 1).replace(/\\(.)/g, '$1'));
}

export function dnsNamesOf({ subjectAltName = '' }: X509Certificate): string[] {
  return subjectAltName.split(', ').flatMap((name) => (name.startsWith('DNS:') ? name.slice('DNS:'.length) : []));
}

export function isCurrent({ validFrom, validTo }: X509Certificate, now: number): boolean {
  return Date.parse(validFrom) <= now && now <= Date.parse(validTo);
}

function hasSigned(issuer: X509Certificate, subject: X509Certificate): boolean {
  return issuer.ca && subject.checkIssued(issuer) && subject.verify(issuer.publicKey);
}

/** The start of a presented chain, as far as each link is in date and has signed the one before. */
export function signedChain(chain: readonly X509Certificate[], now: number): readonly X509Certificate[] {
  const broken = chain.findIndex(
    (link, at) => !isCurrent(link, now) || (at > 0 && !hasSigned(link, chain[at - 1] as X509Certificate)),
  );
  return broken < 0 ? chain : chain.slice(0, broken);
}

/** The client's certificate is in date, and is either one of `allowed` or issued to a client under one of them. */
function isAllowedClient(
  chain: readonly X509Certificate[],
  allowed: readonly CertificateBundle[],
  now: number,
): boolean {
  const links = signedChain(chain, now);
  const [leaf] = links;
  if (!leaf) return false;
  if (allowed.some(({ chain: [listed] }) => listed?.raw.equals(leaf.raw))) return true;
  if (leaf.keyUsage && !leaf.keyUsage.some((use) => CLIENT_AUTH_USES.includes(use))) return false;
  // The authorities that follow one client's certificate in a bundle are its chain, and are not trusted for others.
  const authorities = allowed.flatMap((bundle) => (bundle.chain[0]?.ca ? bundle.chain : []));
  return authorities.some((issuer) => isCurrent(issuer, now) && links.some((link) => hasSigned(issuer, link)));
}

export function clientCertificateError(
  chain: readonly X509Certificate[],
  allowed: readonly CertificateBundle[],
  now: number,
): ErrorCode | undefined {
  if (chain.length === 0) return 'client_certificate_missing';
  return isAllowedClient(chain, allowed, now) ? undefined : 'client_certificate_refused';
}
