// `upstream.tls`, as users write it.
import type { SecureVersion } from 'node:tls';
import { type ByHost, ciphersOf, type TlsPolicy } from '@conclave/definitions';
import { z } from 'zod';
import { certificateField } from '../../pipeline/index.ts';

const MAX_LISTED = 1000;
const MAX_PEM_LENGTH = 1024 * 1024;
const TLS_VERSIONS = { '1.0': 'TLSv1', '1.1': 'TLSv1.1', '1.2': 'TLSv1.2', '1.3': 'TLSv1.3' } as const;

export const USUAL_TLS: TlsPolicy = {
  skipVerify: false,
  checkCommonName: false,
  minVersion: undefined,
  maxVersion: undefined,
  ciphers: undefined,
  clientCertificates: {},
  authorities: {},
  pins: {},
};

const reference = certificateField.max(MAX_PEM_LENGTH);
const references = z.array(reference).min(1).max(MAX_LISTED);

const byHostField = z
  .union([
    reference,
    references,
    z
      .record(z.string().min(1).max(300), z.union([reference, references]))
      .refine((hosts) => Object.keys(hosts).length <= MAX_LISTED, `has more than ${MAX_LISTED} hosts`),
  ])
  .transform((written): ByHost => {
    const hosts = typeof written === 'string' || Array.isArray(written) ? { '*': written } : written;
    return Object.fromEntries(Object.entries(hosts).map(([host, listed]) => [host.toLowerCase(), [listed].flat()]));
  })
  .optional();

/** YAML reads an unquoted 1.2 as a number. */
const versionField = z
  .literal(['1.0', '1.1', '1.2', '1.3', 1, 1.1, 1.2, 1.3], 'expected 1.0, 1.1, 1.2 or 1.3')
  .transform((written): SecureVersion => TLS_VERSIONS[Number(written).toFixed(1) as keyof typeof TLS_VERSIONS])
  .optional();

const cipherField = z
  .string()
  .max(128)
  .refine((name) => ciphersOf([name]), 'is not a cipher that is supported');

export const tlsField = z
  .strictObject({
    ca: byHostField.describe("The authorities to trust, for all hosts or by host; by default the node's."),
    client_certificate: byHostField.describe(
      "The id or file of the certificate and key to present, for all hosts or by host; by default the node's.",
    ),
    pins: byHostField.describe(
      "Public keys that a target must have or be signed by, for all hosts or by host; by default the node's.",
    ),
    skip_verify: z.boolean().default(false).describe('Verifies nothing but pins; false by default.'),
    check_common_name: z.boolean().default(false).describe('The common name must be the host; false by default.'),
    min_version: versionField.describe("The lowest version of TLS; by default the node's, or 1.2."),
    max_version: versionField.describe("The highest version of TLS; by default the node's, or 1.3."),
    ciphers: z
      .array(cipherField)
      .min(1)
      .max(MAX_LISTED)
      .optional()
      .describe("The ciphers to offer, by their IANA or OpenSSL names; by default the node's."),
  })
  .refine(({ min_version: min, max_version: max }) => !(min && max && min > max), {
    path: ['min_version'],
    message: 'is above max_version',
  })
  .transform(
    (tls): TlsPolicy => ({
      skipVerify: tls.skip_verify,
      checkCommonName: tls.check_common_name,
      minVersion: tls.min_version,
      maxVersion: tls.max_version,
      ciphers: ciphersOf(tls.ciphers ?? []),
      clientCertificates: tls.client_certificate ?? {},
      authorities: tls.ca ?? {},
      pins: tls.pins ?? {},
    }),
  );
