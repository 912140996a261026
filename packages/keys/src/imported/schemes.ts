// The formats that are in use, so that an unknown credential is tried against those alone.
import { ConclaveError, pepperIdOf, type Vault } from '@conclave/core';
import { parseVersioned } from '@conclave/store';
import type { ImportFormat, Scheme } from '../import-formats.ts';
import { IMPORT_FORMATS } from '../storage/names.ts';
import { countPepperUses } from '../storage/peppers.ts';
import type { Transaction } from '../storage/transaction.ts';

const PURPOSE = 'import secret';
const MAX_SCHEMES = 16;

interface StoredScheme {
  readonly format: ImportFormat;
  /** Sealed, in base64. */
  readonly secret?: string;
  readonly checksum_length?: number;
}

function parseSchemes(text: string | undefined): readonly StoredScheme[] {
  if (text === undefined) return [];
  return parseVersioned<{ format: 1; schemes: StoredScheme[] }>(text, 1, 'the list of imported formats').schemes;
}

const peppersOf = (schemes: readonly StoredScheme[]): string[] =>
  schemes.flatMap(({ secret }) => (secret && pepperIdOf(secret)) || []);

/** Skips schemes whose pepper is retired, and throws `cannot_decrypt` if any other pepper is missing. */
export function openSchemes(vault: Vault, retiredPeppers: readonly string[], text: string | undefined): Scheme[] {
  return parseSchemes(text)
    .filter(
      (scheme) => !peppersOf([scheme]).some((id) => retiredPeppers.includes(id) && !vault.fingerprints.includes(id)),
    )
    .map(({ format, secret, checksum_length }) => ({
      format,
      secret: secret === undefined ? undefined : Buffer.from(vault.open(PURPOSE, secret), 'base64'),
      checksumLength: checksum_length,
    }));
}

/** Also encrypts the stored secrets again, so a repeated import moves them off an old pepper. */
export async function addScheme(
  transaction: Transaction,
  vault: Vault,
  retiredPeppers: readonly string[],
  scheme: Scheme,
): Promise<void> {
  const text = await transaction.read(IMPORT_FORMATS);
  const nameOf = ({ format, secret, checksumLength }: Scheme): string =>
    `${format} ${secret?.toString('hex')} ${checksumLength}`;
  const schemes = [
    ...new Map([...openSchemes(vault, retiredPeppers, text), scheme].map((each) => [nameOf(each), each])).values(),
  ];
  if (schemes.length > MAX_SCHEMES) {
    throw new ConclaveError(
      'invalid_request',
      `a cluster takes ${MAX_SCHEMES} combinations of format, secret and checksum_length`,
    );
  }
  const stored = schemes.map(({ format, secret, checksumLength }) => ({
    format,
    secret: secret && vault.seal(PURPOSE, secret.toString('base64')),
    checksum_length: checksumLength,
  }));
  const before = parseSchemes(text);
  if (before.length === stored.length && peppersOf(before).every((id) => id === vault.fingerprints[0])) return;
  transaction.set(IMPORT_FORMATS, JSON.stringify({ format: 1, schemes: stored }));
  countPepperUses(transaction, peppersOf(before), peppersOf(stored));
  transaction.audit({ action: 'import.add_format', object: scheme.format });
}

/** As `openSchemes`, for a search or a view, which must not fail for a pepper that this node lacks. */
export function readableSchemes(vault: Vault, text: string | undefined): Scheme[] {
  return openSchemes(vault, peppersOf(parseSchemes(text)), text);
}
