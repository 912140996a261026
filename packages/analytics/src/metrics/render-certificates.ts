import type { Exposition } from './exposition.ts';

export interface CertificateFigures {
  readonly id: string;
  readonly names: readonly string[];
  readonly status: string;
  readonly not_after: string | null;
}

const MAX_SERIES = 1000;
const STATUSES = ['valid', 'expiring', 'expired', 'pending'];

/** `certificates` has the soonest to expire first. */
export function renderCertificates(page: Exposition, certificates: readonly CertificateFigures[]): void {
  const issued = certificates.filter(({ not_after }) => not_after).slice(0, MAX_SERIES);
  page.gauge(
    'conclave_certificate_expiry_timestamp_seconds',
    'When a certificate ends, in Unix time.',
    issued.map(({ id, names, not_after }) => [
      { certificate: id, name: names[0] ?? '' },
      Date.parse(not_after ?? '') / 1000,
    ]),
  );
  page.gauge(
    'conclave_certificates',
    'Certificates by status.',
    STATUSES.map((status) => [{ status }, certificates.filter((each) => each.status === status).length]),
  );
}
