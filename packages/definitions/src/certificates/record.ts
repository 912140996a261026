import {
  type CertificateBundle,
  inOneStep,
  type JsonObject,
  readCertificateBundle,
  type Vault,
  validate,
} from '@conclave/core';
import { z } from 'zod';
import type { DefinitionFormat } from '../format.ts';
import { idSchema } from '../model/id.ts';
import type { StoredCertificate } from '../model/tls.ts';

const PURPOSE = 'certificate key';

const schema = z.object({
  format: z.literal(1),
  id: idSchema,
  public: z.string(),
  sealed_key: z.string().optional(),
  ordered: z.object({ host: z.string(), directory: z.string() }).optional(),
});

/** The document to store, in which the private key is encrypted. */
export function sealCertificate(id: string, { cert, key }: CertificateBundle, vault: Vault): JsonObject {
  return { format: 1, id, public: cert, ...(key && { sealed_key: vault.seal(PURPOSE, key, id) }) };
}

function readCertificate(document: unknown): StoredCertificate {
  const fields = validate(schema, document, 'invalid_definition');
  return { id: fields.id, public: fields.public, sealedKey: fields.sealed_key, ordered: fields.ordered };
}

/** Throws `cannot_decrypt` where the key's pepper is gone. */
export function openCertificate(stored: StoredCertificate, vault: Vault): CertificateBundle {
  return readCertificateBundle(
    stored.public + (stored.sealedKey ? vault.open(PURPOSE, stored.sealedKey, stored.id) : ''),
  );
}

export const certificateFormat: DefinitionFormat<StoredCertificate> = {
  idField: 'id',
  detect: () => true,
  read: (document) => inOneStep(() => readCertificate(document)),
  idOf: ({ id }) => id,
  withId: (document, id) => ({ ...document, id }),
};
