import { ConclaveError, pemIn } from '@conclave/core';
import { type ApiTls, ciphersOf, type TlsPolicy } from '@conclave/definitions';
import { type Fields, flag, section } from './go-json.ts';
import { byHostField, byHostOf, certificatesField, ciphersField, tlsVersionField, tlsVersionOf } from './tls-fields.ts';
import { type FieldRule, harmless, ifSet, within } from './unsupported.ts';

export const tlsFields = {
  certificates: certificatesField,
  use_mutual_tls_auth: flag,
  client_certificates: certificatesField,
  upstream_certificates: byHostField,
  upstream_certificates_disabled: flag,
  upstream_ca: byHostField,
  pinned_public_keys: byHostField,
  certificate_pinning_disabled: flag,
};

const transportFields = {
  ssl_insecure_skip_verify: flag,
  ssl_force_common_name_check: flag,
  ssl_min_version: tlsVersionField,
  ssl_max_version: tlsVersionField,
  ssl_ciphers: ciphersField,
};

export const transportField = section(transportFields);

export const unsupportedTransport: FieldRule = within(
  Object.fromEntries(Object.keys(transportFields).map((name) => [name, harmless])),
  ifSet,
);

type TlsFields = Fields<typeof tlsFields>;

export function readApiTls(fields: TlsFields): ApiTls {
  for (const name of Object.keys(tlsFields) as (keyof TlsFields)[])
    rejectPrivateKeys(name, Object.values(fields[name]));
  return {
    serverCertificates: fields.certificates,
    clientCertificates: fields.use_mutual_tls_auth ? fields.client_certificates : undefined,
  };
}

export function readTlsPolicy(fields: TlsFields, transport: Fields<typeof transportFields>): TlsPolicy {
  return {
    skipVerify: transport.ssl_insecure_skip_verify,
    checkCommonName: transport.ssl_force_common_name_check,
    minVersion: tlsVersionOf(transport.ssl_min_version),
    maxVersion: tlsVersionOf(transport.ssl_max_version),
    ciphers: ciphersOf(transport.ssl_ciphers),
    clientCertificates: byHostOf(fields.upstream_certificates_disabled ? {} : fields.upstream_certificates),
    authorities: byHostOf(fields.upstream_ca),
    pins: byHostOf(fields.certificate_pinning_disabled ? {} : fields.pinned_public_keys),
  };
}

/** A definition is stored in the clear, and any reader of the admin API sees it. */
export function rejectPrivateKeys(field: string, references: readonly string[]): void {
  if (references.some((reference) => pemIn(reference)?.includes('PRIVATE KEY')))
    throw new ConclaveError(
      'invalid_definition',
      `${field}: holds a private key; post it to /tyk/certs and give its id`,
    );
}
