import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { domainToASCII } from 'node:url';
import { ConclaveError, messageOf, pemInBytes, readCertificateBundle } from '@conclave/core';
import { isHostName } from '@conclave/definitions';
import { z } from 'zod';
import { amount, DAY, hostnameOf, portNumber, text } from './fields.ts';
import type { Config } from './load.ts';
import type { Settings } from './schema.ts';

const LETS_ENCRYPT = 'https://acme-v02.api.letsencrypt.org/directory';
const HTTP_PORT = 80;
const MAX_LISTED = 10_000;

const normal = (host: string): string => domainToASCII(hostnameOf(host.trim())) || host;
const hostList = (isValid: (host: string) => boolean, expected: string) =>
  z
    .array(z.string().refine((host) => isValid(normal(host)), expected))
    .max(MAX_LISTED)
    .default([]);

export const certificateFields = {
  acme: z
    .object({
      directory: z
        .url({ protocol: /^https$/, error: 'expected an https URL' })
        .default(LETS_ENCRYPT)
        .describe(
          "The certificate authority. Any setting of `acme` turns automatic certificates on, and accepts the authority's terms",
        ),
      email: z.email('expected an email address').optional().describe("The account's contact"),
      ca_file: text("PEM file of the authorities that the directory's own certificate is checked against"),
      hosts: hostList(isHostName, 'expected a host name; HTTP-01 cannot prove a wildcard or an address').describe(
        'Hosts beside those of the APIs and the console',
      ),
      exclude: hostList(
        (host) => isHostName(host.replace(/^\*\./, '')),
        'expected a host name, or one that begins with *.',
      ).describe('Hosts that get no automatic certificate'),
      retry_seconds: amount(
        60,
        'The pause after the first refusal of an order; each further one triples it',
        1,
        DAY / 4,
      ),
      eab_key_id: text('For an authority that needs an external account binding'),
      eab_hmac_key: text("That binding's key, in base64url"),
    })
    .refine(({ eab_key_id, eab_hmac_key }) => !eab_key_id === !eab_hmac_key, 'eab_key_id and eab_hmac_key go together')
    .optional(),
  certificate_notice_seconds: amount(
    14 * DAY,
    'How long before its end a certificate counts as expiring',
    0,
    366 * DAY,
  ),
};

export const redirectFields = {
  http_port: portNumber
    .optional()
    .describe(
      'With `use_ssl`, a port that redirects HTTP to HTTPS and answers ACME challenges; 80 with `acme`, and 0 is none',
    ),
  https_port: portNumber.default(0).describe('The port that redirects name; `listen_port` by default'),
};

export interface Redirect {
  /** 0 where only the TLS port redirects. */
  readonly port: number;
  /** The port was not asked for, so the node can do without it. */
  readonly isOptional: boolean;
  readonly httpsPort: number;
}

/** Undefined where plain HTTP gets no redirect. */
export function redirectOf({ acme, listen_port, http_server_options: server }: Settings): Redirect | undefined {
  if (!server.use_ssl || !(acme || server.http_port)) return undefined;
  const port = server.http_port ?? HTTP_PORT;
  return {
    port: port === listen_port ? 0 : port,
    isOptional: server.http_port === undefined,
    httpsPort: server.https_port || listen_port,
  };
}

export function automaticHostsOf({ acme, console: ui, control_api_hostname, self_service }: Settings) {
  return (
    acme && {
      own: [ui.hostname, control_api_hostname, self_service.hostname].filter(Boolean).map(hostnameOf),
      listed: acme.hosts.map(normal),
      excluded: acme.exclude.map(normal),
      isPrivateAuthority: acme.ca_file !== '',
    }
  );
}

/** PEM text, or empty for the usual authorities. Throws `invalid_config`. */
export function acmeAuthoritiesOf({ settings, locate }: Pick<Config, 'settings' | 'locate'>): string {
  const file = settings.acme?.ca_file;
  try {
    return file ? readCertificateBundle(pemInBytes(readFileSync(locate(file)))).cert : '';
  } catch (error) {
    throw new ConclaveError('invalid_config', `acme.ca_file: ${messageOf(error)}`);
  }
}

/**
 * With automatic certificates alone, a node has none for its address, by which peers, probes and the command reach it.
 * It then serves a self-signed one from this file.
 */
export function fallbackFileOf({ settings, locate }: Pick<Config, 'settings' | 'locate'>): string | undefined {
  const { use_ssl, certificates, ssl_certificates } = settings.http_server_options;
  const isNeeded = settings.acme && use_ssl && certificates.length + ssl_certificates.length === 0;
  return isNeeded ? locate(join(settings.data_path, `fallback-certificate-${settings.listen_port}.pem`)) : undefined;
}
