import { type Author, ConclaveError } from '@conclave/core';
import type { CertificateReport } from '@conclave/definitions';
import { z } from 'zod';
import { type Route, route } from '../route.ts';

export const CHALLENGE_PREFIX = '/.well-known/acme-challenge/';

export interface CertificateStatus {
  readonly items: readonly CertificateReport[];
  /** The hosts that get no automatic certificate, each with the reason. */
  readonly skipped: readonly { readonly host: string; readonly reason: string }[];
}

export interface CertificateStatusOptions {
  status(): Promise<CertificateStatus>;
  /** Throws `certificate_not_automatic`. */
  renew(host: string, author: Author): Promise<void>;
  /** Undefined where automatic certificates are off. */
  readonly challenge: ((token: string) => Promise<string | undefined>) | undefined;
}

const moment = z.iso.datetime().nullable();

export const certificatesSchema = z.object({
  items: z.array(
    z.object({
      id: z.string().describe('Its id in /tyk/certs, or else its fingerprint'),
      names: z.array(z.string()),
      source: z.enum(['automatic', 'stored', 'config', 'api']),
      named_by: z.string().nullable().describe('The setting or the API that names it, if any'),
      status: z.enum(['valid', 'expiring', 'expired', 'pending']).describe('`pending`: it has not been issued yet'),
      fingerprint: z.string().nullable(),
      not_after: moment.describe('When the first certificate of its chain ends'),
      renews_at: moment,
      error: z.string().nullable().describe('Why the last order failed'),
      next_attempt_at: moment,
    }),
  ),
  skipped: z
    .array(z.object({ host: z.string(), reason: z.string() }))
    .describe('Hosts that get no automatic certificate'),
});

function challengeRoute(challenge: NonNullable<CertificateStatusOptions['challenge']>): Route {
  return route({
    method: 'GET',
    path: `${CHALLENGE_PREFIX}:token`,
    operationId: 'getAcmeChallenge',
    summary: "Prove a host to the certificate authority, for an order of the master's",
    open: true,
    response: 'application/octet-stream',
    async handle({ param }) {
      const proof = await challenge(param('token'));
      if (proof === undefined) throw new ConclaveError('challenge_not_found');
      return new Response(proof, { headers: { 'content-type': 'application/octet-stream' } });
    },
  });
}

export function certificateStatusRoutes({ status, renew, challenge }: CertificateStatusOptions): Route[] {
  return [
    route({
      method: 'GET',
      path: '/tyk/v1/certificates',
      operationId: 'listCertificateStatus',
      summary:
        'List every certificate that this node has or names, the soonest to expire first, and the state of orders',
      response: certificatesSchema,
      handle: status,
    }),
    route({
      method: 'POST',
      path: '/tyk/v1/certificates/:host/renew',
      operationId: 'renewCertificate',
      summary: "Have the master order a host's automatic certificate now, without waiting after a failure",
      status: 202,
      response: z.object({ host: z.string(), requested: z.literal(true) }),
      errors: ['certificate_not_automatic'],
      async handle({ param, author }) {
        const host = param('host').trim().toLowerCase().replace(/\.$/, '');
        await renew(host, author);
        return { host, requested: true };
      },
    }),
    ...(challenge ? [challengeRoute(challenge)] : []),
  ];
}
