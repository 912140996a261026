import {
  type CertificateBundle,
  ConclaveError,
  dnsNamesOf,
  MAX_PEM_BYTES,
  nameField,
  pemInBytes,
  readCertificateBundle,
  type Vault,
} from '@conclave/core';
import { type Definitions, type Edit, type StoredCertificate, sealCertificate } from '@conclave/definitions';
import { z } from 'zod';
import { readBytes } from '../body.ts';
import { type Route, route, warningsField, warningsOf } from '../route.ts';

const kind = 'certificate';
const SHA256_HEX_LENGTH = 64;
/** As Go names the parts of a distinguished name. */
const NAME_PARTS = { Country: 'C', Organization: 'O', OrganizationalUnit: 'OU', Locality: 'L', Province: 'ST' };

const orgQuery = z.object({ org_id: z.string().default('') });
const doneSchema = z.object({ status: z.literal('ok'), message: z.string(), ...warningsField });
const basicsSchema = z.object({
  id: z.string(),
  issuer_cn: z.string(),
  subject_cn: z.string(),
  dns_names: z.array(z.string()).nullable(),
  has_private: z.boolean(),
  not_before: z.string().nullable(),
  not_after: z.string().nullable(),
  is_ca: z.boolean(),
});
const nameSchema = z.looseObject({ CommonName: z.string() });
const detailsSchema = basicsSchema.extend({ fingerprint: z.string(), issuer: nameSchema, subject: nameSchema });

export function certificateRoutes(definitions: Definitions, vault: Vault): Route[] {
  const stored = (id: string): StoredCertificate | undefined => definitions.catalogue.model(kind, id);
  const detailsOf = (id: string): object | null => describe(stored(id));
  return [
    route({
      method: 'GET',
      path: '/tyk/certs',
      operationId: 'listCertificates',
      summary: 'List the ids of the certificates, or with mode=detailed their names and dates',
      query: orgQuery.extend({ mode: z.string().optional() }),
      response: z.object({ certs: z.array(z.union([z.string(), detailsSchema])) }),
      async handle({ query: { org_id, mode } }) {
        const all = (await definitions.list(kind)).map(({ id }) => id);
        const ids = all.filter((id) => org_id === '' || id.slice(0, -SHA256_HEX_LENGTH) === org_id);
        return { certs: mode === 'detailed' ? ids.map(detailsOf) : ids };
      },
    }),
    route({
      method: 'GET',
      path: '/tyk/certs/:id',
      operationId: 'getCertificate',
      summary: 'Describe one certificate, or several whose ids are joined by commas; never its private key',
      response: z.union([detailsSchema, z.array(detailsSchema.nullable())]),
      errors: ['certificate_not_found'],
      async handle({ param }) {
        await definitions.catchUp();
        const all = param('id').split(',').map(detailsOf);
        if (all.length > 1) return all;
        if (!all[0]) throw new ConclaveError('certificate_not_found');
        return all[0];
      },
    }),
    route({
      method: 'POST',
      path: '/tyk/certs',
      operationId: 'addCertificate',
      retry: 'with_key',
      summary: 'Add a chain of certificates, with or without its private key, or a public key',
      query: orgQuery,
      upload: 'application/x-pem-file',
      response: doneSchema.extend({ id: z.string() }),
      errors: ['invalid_certificate', 'certificate_exists', 'admin_body_too_large', 'master_unavailable'],
      async handle({ query, request, author }) {
        const bundle = readCertificateBundle(pemInBytes(await readBytes(request, MAX_PEM_BYTES)));
        requireUnexpired(bundle);
        const id = query.org_id + bundle.fingerprint;
        const edit: Edit = { kind, id, document: sealCertificate(id, bundle, vault), mustBeNew: true };
        // The author's idempotency id does not cover an upload.
        const idempotencyId = author.idempotencyId && author.idempotencyId + id;
        const { warnings } = await definitions.edit({ source: 'api', edits: [edit] }, { ...author, idempotencyId });
        return { id, status: 'ok', message: 'Certificate added', ...warningsOf(warnings) };
      },
    }),
    route({
      method: 'DELETE',
      path: '/tyk/certs/:id',
      operationId: 'deleteCertificate',
      retry: 'with_key',
      summary: 'Delete one certificate, if it is there',
      response: doneSchema,
      errors: ['master_unavailable'],
      async handle({ param, author }) {
        const edits: Edit[] = [{ kind, id: param('id'), document: null }];
        const { warnings } = await definitions.edit({ source: 'api', edits }, author);
        return { status: 'ok', message: 'removed', ...warningsOf(warnings) };
      },
    }),
  ];
}

function requireUnexpired({ chain }: CertificateBundle): void {
  const expired = chain.find(({ validTo }) => Date.parse(validTo) < Date.now());
  if (expired) throw new ConclaveError('invalid_certificate', `it expired at ${timeOf(expired.validTo)}`);
}

function timeOf(text: string | undefined): string | null {
  return text ? new Date(text).toISOString().replace('.000', '') : null;
}

function nameOf(name: string | undefined): z.output<typeof nameSchema> {
  const parts = Object.entries(NAME_PARTS).map(([part, attribute]) => [part, orNull(nameField(name, attribute))]);
  return { ...Object.fromEntries(parts), CommonName: nameField(name, 'CN').at(-1) ?? '' };
}

function orNull(list: string[]): string[] | null {
  return list.length > 0 ? list : null;
}

function describe(stored: StoredCertificate | undefined): z.output<typeof detailsSchema> | null {
  if (!stored) return null;
  const { chain, fingerprint } = readCertificateBundle(stored.public);
  const [leaf] = chain;
  const [issuer, subject] = [nameOf(leaf?.issuer), nameOf(leaf?.subject)];
  return {
    id: stored.id,
    fingerprint,
    has_private: stored.sealedKey !== undefined,
    issuer,
    subject,
    issuer_cn: issuer.CommonName,
    subject_cn: subject.CommonName,
    dns_names: orNull(leaf ? dnsNamesOf(leaf) : []),
    not_before: timeOf(leaf?.validFrom),
    not_after: timeOf(leaf?.validTo),
    is_ca: leaf?.ca ?? false,
  };
}
