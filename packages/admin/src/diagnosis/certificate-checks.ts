import type { CertificateReport } from '@conclave/definitions';
import type { CertificateStatus } from '../routes/certificate-status.ts';
import { type Finding, finding } from './route.ts';

const MAX_LINES = 20;
const HOUR_MS = 3_600_000;

function subjectOf({ id, names, source, named_by }: CertificateReport): string {
  const where = { automatic: 'automatic', stored: `/tyk/certs/${id}`, config: named_by, api: `of the API ${named_by}` };
  return `The certificate for ${names[0] ?? 'no name'} (${where[source]})`;
}

function timeLeft(notAfter: string, now: number): string {
  const hours = Math.round((Date.parse(notAfter) - now) / HOUR_MS);
  return hours < 36 ? `${hours} hour(s)` : `${Math.round(hours / 24)} days`;
}

function findingsOf(report: CertificateReport, now: number): Finding[] {
  const { status, not_after, error, next_attempt_at } = report;
  const failure = error ? `. Its order failed, and is next tried at ${next_attempt_at}: ${error}` : '';
  const say = (verdict: Finding['verdict'], text: string): Finding[] => [
    finding('certificates', verdict, `${subjectOf(report)} ${text}${failure}`),
  ];
  if (status === 'pending') return say(error ? 'fail' : 'warn', 'has not been issued yet');
  if (status === 'expired') return say('fail', `expired at ${not_after}`);
  return status === 'expiring' || error
    ? say('warn', `expires in ${timeLeft(not_after ?? '', now)}, at ${not_after}`)
    : [];
}

export function checkCertificates({ items, skipped }: CertificateStatus, now: number): Finding[] {
  const problems = [
    ...items.flatMap((report) => findingsOf(report, now)).sort((a, b) => a.verdict.localeCompare(b.verdict)),
    ...skipped.map(({ host, reason }) =>
      finding('certificates', 'warn', `No certificate is ordered for ${host}: ${reason}`),
    ),
  ];
  if (problems.length > MAX_LINES) {
    const more = `${problems.length - MAX_LINES} more, which \`conclave certificates list\` shows`;
    return [...problems.slice(0, MAX_LINES), finding('certificates', 'warn', more)];
  }
  if (problems.length > 0 || !items[0]) return problems;
  return [finding('certificates', 'ok', `${items.length} in date; the first ends at ${items[0].not_after}`)];
}
