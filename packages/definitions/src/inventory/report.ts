import { type EventDraft, mapSteps, type Steps } from '@conclave/core';
import { automaticIdOf } from '../acme/hosts.ts';
import type { OrderState } from '../acme/records.ts';
import { renewalTimeOf } from '../acme/schedule.ts';
import type { CertificateEntry, CertificateSource, Inventory } from './inventory.ts';

export interface CertificateReport {
  readonly id: string;
  readonly names: readonly string[];
  readonly source: CertificateSource;
  readonly named_by: string | null;
  /** `pending`: an automatic one that has not been issued yet. */
  readonly status: 'valid' | 'expiring' | 'expired' | 'pending';
  readonly fingerprint: string | null;
  readonly not_after: string | null;
  readonly renews_at: string | null;
  /** Why the last order failed. */
  readonly error: string | null;
  readonly next_attempt_at: string | null;
}

export interface ReportOptions {
  readonly now: number;
  readonly noticeMs: number;
  readonly orders?: ReadonlyMap<string, OrderState | undefined>;
}

const MAX_NAMES = 100;
const iso = (time: number): string => new Date(time).toISOString();

/** One that is renewed automatically nears its end only when half the time for renewing it has passed in vain. */
function statusOf(
  entry: CertificateEntry,
  isRenewed: boolean,
  { now, noticeMs }: ReportOptions,
): CertificateReport['status'] {
  if (now > entry.notAfter) return 'expired';
  const lateMs = isRenewed ? (entry.notAfter - renewalTimeOf(entry)) / 2 : Infinity;
  return entry.notAfter - now <= Math.min(noticeMs, lateMs) ? 'expiring' : 'valid';
}

function failureOf(order: OrderState | undefined): Pick<CertificateReport, 'error' | 'next_attempt_at'> {
  return order?.error
    ? { error: order.error, next_attempt_at: iso(order.next_attempt_at) }
    : { error: null, next_attempt_at: null };
}

function reportOf(entry: CertificateEntry, { hosts }: Inventory, options: ReportOptions): CertificateReport {
  const { id, names, source, namedBy = null, fingerprint, notAfter, host = '' } = entry;
  const isRenewed = hosts.has(host);
  return {
    id,
    names: names.slice(0, MAX_NAMES),
    source,
    named_by: namedBy,
    status: statusOf(entry, isRenewed, options),
    fingerprint,
    not_after: iso(notAfter),
    renews_at: isRenewed ? iso(renewalTimeOf(entry)) : null,
    ...failureOf(options.orders?.get(host)),
  };
}

function pendingReportOf(host: string, { orders }: ReportOptions): CertificateReport {
  const unknown = { named_by: null, fingerprint: null, not_after: null, renews_at: null };
  return {
    id: automaticIdOf(host),
    names: [host],
    source: 'automatic',
    status: 'pending',
    ...unknown,
    ...failureOf(orders?.get(host)),
  };
}

/** The hosts that still lack one come first, and then the soonest to expire. */
export function* reportCertificates(inventory: Inventory, options: ReportOptions): Steps<CertificateReport[]> {
  const issued = new Set(inventory.entries.map(({ host }) => host));
  const pending = [...inventory.hosts].filter((host) => !issued.has(host));
  const held = inventory.entries.toSorted((a, b) => a.notAfter - b.notAfter);
  return [
    ...(yield* mapSteps(pending, (host) => pendingReportOf(host, options))),
    ...(yield* mapSteps(held, (entry) => reportOf(entry, inventory, options))),
  ];
}

/** By a name that is the same on every node: one event as a certificate nears its end, and one when it has ended. */
export function expiryEventsOf(inventory: Inventory, options: ReportOptions): Map<string, EventDraft> {
  const near = inventory.entries.filter(({ notAfter }) => notAfter - options.now <= options.noticeMs);
  const due = near
    .map((entry) => reportOf(entry, inventory, options))
    .filter(({ status }) => status === 'expiring' || status === 'expired');
  return new Map(
    due.map(({ id, names, source, named_by, status, fingerprint, not_after }) => [
      `certificate-${status}.${fingerprint}`,
      {
        type: 'CertificateExpiring',
        data: { certificate: id, names, source, named_by, not_after, expired: status === 'expired' },
      },
    ]),
  );
}
