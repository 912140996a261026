// HTTP message signatures (RFC 9421), with the body bound by Content-Digest (RFC 9530).
import { hash } from 'node:crypto';
import { ConclaveError } from '@conclave/core';
import {
  type Dictionary,
  type InnerList,
  isInnerList,
  ParseError,
  parseDictionary,
  serializeInnerList,
  serializeItem,
} from 'structured-headers';
import { ALGORITHMS } from './algorithms.ts';
import { componentValue, fieldOf, invalid, type SignedRequest } from './components.ts';
import type { Signer } from './record.ts';

const MAX_COMPONENTS = 64;
const MAX_KEY_ID_LENGTH = 64;
const DIGESTS = { 'sha-256': 'sha256', 'sha-512': 'sha512' };

export interface SignatureWindow {
  readonly now: number;
  /** How far `created` may be from `now`, either way. */
  readonly windowMs: number;
}

export interface VerifiedSignature {
  readonly nonce: string;
  /** Unix milliseconds. */
  readonly goodUntil: number;
  /** The signature covers Content-Digest. Otherwise the request must have no body. */
  readonly coversBody: boolean;
}

function dictionaryOf(request: SignedRequest, name: string): Dictionary {
  return parseDictionary(fieldOf(request, name) ?? '');
}

function bytesOf(member: unknown): Buffer | undefined {
  const [value] = Array.isArray(member) ? member : [];
  return value instanceof ArrayBuffer ? Buffer.from(value) : undefined;
}

function parsing<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof ParseError ? invalid('a header of it is not a structured field') : error;
  }
}

/** The `keyid` of the first signature, for a request that shows no key. */
export function keyIdOf(signatureInput: string): string | undefined {
  try {
    const [input] = parseDictionary(signatureInput).values();
    const keyId = input?.[1].get('keyid');
    return typeof keyId === 'string' && keyId.length <= MAX_KEY_ID_LENGTH ? keyId : undefined;
  } catch {
    return undefined;
  }
}

/** A signature that left out a part of the target would fit other requests too. */
function requireCoverage(request: SignedRequest, covered: readonly string[]): void {
  const has = (name: string): boolean => covered.includes(`"${name}"`);
  if (covered.length > MAX_COMPONENTS || new Set(covered).size < covered.length) {
    throw invalid(`it must cover at most ${MAX_COMPONENTS} components, each once`);
  }
  const hasPath = has('@request-target') || (has('@path') && (has('@query') || request.query === ''));
  if (has('@method') && (has('@target-uri') || (hasPath && (has('@authority') || has('host'))))) return;
  throw invalid('it must cover @method, and @target-uri or else @authority, @path and any @query');
}

function requireFresh(
  [, parameters]: InnerList,
  { now, windowMs }: SignatureWindow,
): Omit<VerifiedSignature, 'coversBody'> {
  const [created, expires = Infinity, nonce] = ['created', 'expires', 'nonce'].map((name) => parameters.get(name));
  if (typeof created !== 'number' || typeof expires !== 'number' || typeof nonce !== 'string' || nonce === '') {
    throw invalid('it needs the parameters created and nonce');
  }
  if (Math.abs(now - created * 1000) > windowMs || expires * 1000 < now)
    throw new ConclaveError('request_signature_expired');
  return { nonce, goodUntil: created * 1000 + windowMs };
}

/** Throws a rejection unless `signer` has signed this request just now. The caller must then spend the nonce. */
export function verifySignature(request: SignedRequest, signer: Signer, window: SignatureWindow): VerifiedSignature {
  return parsing(() => {
    const inputs = [...dictionaryOf(request, 'signature-input')];
    if (inputs.length === 0) throw new ConclaveError('request_unsigned');
    const [label = '', input] =
      inputs.find(([, [, parameters]]) => signer.names.includes(parameters.get('keyid') as string)) ?? [];
    if (!input || !isInnerList(input)) throw invalid("its keyid must be the key's id, or its public key's fingerprint");
    const signature = bytesOf(dictionaryOf(request, 'signature').get(label));
    if (!signature) throw invalid('the Signature header has no bytes under its label');
    const covered = input[0].map((component) => serializeItem(component));
    requireCoverage(request, covered);
    const freshness = requireFresh(input, window);

    const baseFor = (scheme: string): string =>
      input[0].map((component, at) => `${covered[at]}: ${componentValue(request, scheme, component)}\n`).join('');
    // Behind a load balancer that ends TLS, the scheme that the client used is not known.
    const bases = [...new Set(['https', 'http'].map(baseFor))].map((lines) =>
      Buffer.from(`${lines}"@signature-params": ${serializeInnerList(input)}`, 'latin1'),
    );
    const algorithms = signer.algorithms.filter((name) => name === (input[1].get('alg') ?? name));
    if (!algorithms.some((name) => bases.some((base) => ALGORITHMS[name](signer.key, base, signature)))) {
      throw invalid('it does not fit the request and the key');
    }
    return { ...freshness, coversBody: covered.includes('"content-digest"') };
  });
}

export function verifyBody(request: SignedRequest, { coversBody }: VerifiedSignature, body: Uint8Array): void {
  if (!coversBody && body.length > 0) throw invalid('with a body, it must cover content-digest');
  if (!coversBody) return;
  const stated = parsing(() => dictionaryOf(request, 'content-digest'));
  const digests = Object.entries(DIGESTS).filter(([name]) => stated.has(name));
  const isRight = digests.every(([name, digest]) => bytesOf(stated.get(name))?.equals(hash(digest, body, 'buffer')));
  if (digests.length === 0 || !isRight) throw invalid('Content-Digest is not the sha-256 or sha-512 of the body');
}
