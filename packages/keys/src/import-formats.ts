// The ways in which other systems hash their keys.
import { createHmac, hash } from 'node:crypto';
import { fingerprintOf } from './storage/names.ts';

export const IMPORT_FORMATS = ['sha256', 'hmac-sha256', 'salted', 'prefixed', 'id-secret'] as const;

export type ImportFormat = (typeof IMPORT_FORMATS)[number];

export interface ImportedProof {
  readonly kind: 'imported';
  readonly format: ImportFormat;
  /** In hex. */
  readonly digest: string;
  /** In base64. */
  readonly salt?: string;
}

/** An import format with the parameters needed to parse its keys. */
export interface Scheme {
  readonly format: ImportFormat;
  /** For `hmac-sha256`. */
  readonly secret?: Buffer;
  /** For `prefixed`: the characters after the secret. They are not checked, as the file does not say how. */
  readonly checksumLength?: number;
}

/** What an import and a presented key have in common. */
export interface Identity {
  readonly prefix?: string;
  readonly id?: string;
  readonly digest?: string;
}

/** One way to take a presented key apart. */
export interface ParseResult {
  readonly lookup: string;
  /** What `digest` must be in the record that `lookup` leads to. */
  digestUnder(proof: ImportedProof): string;
}

const sha256 = (data: string | Buffer): string => hash('sha256', data);

/** The lookup includes an unsalted digest, so that keys of different systems may share an id. */
export function lookupOf(format: ImportFormat, { prefix = '', id = '', digest = '' }: Identity): string {
  const parts = {
    sha256: [digest],
    'hmac-sha256': [digest],
    salted: [prefix, id],
    prefixed: [prefix, id, digest],
    'id-secret': [id, digest],
  };
  return fingerprintOf(JSON.stringify([format, ...parts[format]]));
}

function unsalted(format: ImportFormat, identity: Identity & { digest: string }): ParseResult {
  return { lookup: lookupOf(format, identity), digestUnder: () => identity.digest };
}

const READERS: Record<ImportFormat, (key: string, scheme: Scheme) => ParseResult[]> = {
  sha256: (key) => [unsalted('sha256', { digest: sha256(key) })],

  'hmac-sha256': (key, { secret = Buffer.alloc(0) }) => [
    unsalted('hmac-sha256', { digest: createHmac('sha256', secret).update(key).digest('hex') }),
  ],

  salted(key) {
    const [, prefix, id, secret] = /^([^.]+)\.[^.]+\.([^.]+)\.(.+)$/.exec(key) ?? [];
    if (secret === undefined) return [];
    const digestUnder = ({ salt = '' }: ImportedProof): string =>
      sha256(Buffer.concat([Buffer.from(salt, 'base64'), Buffer.from(secret)]));
    return [{ lookup: lookupOf('salted', { prefix, id }), digestUnder }];
  },

  prefixed(key, { checksumLength = 0 }) {
    const [, prefix, id, rest] = /^([^_]+)_[^_]+_([^_]+)_(.+)$/.exec(key) ?? [];
    if (rest === undefined || rest.length <= checksumLength) return [];
    const secret = rest.slice(0, rest.length - checksumLength);
    const secrets = secret.endsWith('+') ? [secret, secret.slice(0, -1)] : [secret];
    return secrets.map((each) => unsalted('prefixed', { prefix, id, digest: sha256(each) }));
  },

  'id-secret'(key) {
    const [, id, secret] = /^([^:]+):(.+)$/.exec(key) ?? [];
    return secret === undefined
      ? []
      : [secret, key].map((hashed) => unsalted('id-secret', { id, digest: sha256(hashed) }));
  },
};

export function parseResultsOf(key: string, scheme: Scheme): ParseResult[] {
  return READERS[scheme.format](key, scheme);
}
