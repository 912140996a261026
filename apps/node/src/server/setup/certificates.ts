import { setTimeout as sleep } from 'node:timers/promises';
import { type CertificateStatus, certificateStatusRoutes } from '@conclave/admin';
import { type Author, ConclaveError, type FeatureMetrics, hasCode, inSlices, messageOf } from '@conclave/core';
import {
  automaticIdOf,
  CertificateInventory,
  type CertificateReport,
  expiryEventsOf,
  issuerTask,
  OrderRecords,
  type OrderState,
  reportCertificates,
} from '@conclave/definitions';
import { auditWrites, DEFINITIONS_AUDIT } from '@conclave/store';
import { acmeAuthoritiesOf, automaticHostsOf } from '../../config/certificates.ts';
import { certificatesOfConfig } from './config-certificates.ts';
import type { NodeParts } from './parts.ts';

const WATCH_MS = 2000;
/** Beyond the longest notice, so that no event comes twice. */
const EVENT_MEMORY_MS = 400 * 86_400_000;
const ORDER_EVENT_MEMORY_MS = 86_400_000;
const STATES_PER_READ = 500;

/** Automatic certificates, and the watch on every certificate's end. */
export function setUpCertificates(
  { config, logger, vault, stores, control, transport }: NodeParts,
  metrics: FeatureMetrics,
) {
  const { settings } = config;
  const { acme } = settings;
  const { cluster, definitions } = control;
  const records = new OrderRecords(stores);
  const now = (): number => records.now();
  const noticeMs = settings.certificate_notice_seconds * 1000;
  const inventory = new CertificateInventory({
    now,
    catalogue: definitions.catalogue,
    certificates: transport.certificates,
    ofConfig: certificatesOfConfig(settings, transport.certificates),
    automatic: automaticHostsOf(settings),
  });
  const reports = async (): Promise<CertificateReport[]> =>
    inSlices(reportCertificates(await inventory.read(), { now: now(), noticeMs }));

  if (acme) {
    const issue = issuerTask({
      ...{ definitions, records, vault, logger, metrics, directory: acme.directory, email: acme.email },
      externalAccount: acme.eab_key_id ? { kid: acme.eab_key_id, hmacKey: acme.eab_hmac_key } : undefined,
      firstPauseMs: acme.retry_seconds * 1000,
      ca: acmeAuthoritiesOf(config),
      hosts: async () => (await inventory.read()).hosts,
    });
    cluster.whileMaster((term) =>
      issue({ ...term, emit: (name, event) => cluster.emitOnce(term, name, event, ORDER_EVENT_MEMORY_MS) }),
    );
  }

  async function ordersOf(hosts: readonly string[]): Promise<Map<string, OrderState | undefined>> {
    const orders = new Map<string, OrderState | undefined>();
    for (let at = 0; at < hosts.length; at += STATES_PER_READ) {
      const some = hosts.slice(at, at + STATES_PER_READ);
      for (const [index, state] of (await records.states(some)).entries())
        if (state?.directory === acme?.directory) orders.set(some[index] as string, state);
    }
    return orders;
  }

  async function status(): Promise<CertificateStatus> {
    await definitions.catchUp();
    const found = await inventory.read();
    const orders = await ordersOf([...found.hosts]);
    const items = await inSlices(reportCertificates(found, { now: now(), noticeMs, orders }));
    return { items, skipped: Array.from(found.skipped, ([host, reason]) => ({ host, reason })) };
  }

  async function renew(host: string, author: Author): Promise<void> {
    await definitions.catchUp();
    const { hosts, skipped } = await inventory.read();
    if (!hosts.has(host))
      throw new ConclaveError('certificate_not_automatic', acme ? skipped.get(host) : 'set `acme` first');
    const action = { action: 'certificate.renew', object: automaticIdOf(host), detail: { host } };
    await records.requestRenewal(host, auditWrites([DEFINITIONS_AUDIT], author, action, now()));
  }

  /** Every node watches, since each has files of its own. The store keeps an event from coming twice. */
  async function watch(signal: AbortSignal): Promise<void> {
    let emitted = new Set<string>();
    do {
      try {
        const events = expiryEventsOf(await inventory.read(), { now: now(), noticeMs });
        for (const [name, event] of events)
          if (!emitted.has(name)) await cluster.emitOnce({ fence: [] }, name, event, EVENT_MEMORY_MS);
        emitted = new Set(events.keys());
      } catch (error) {
        if (!hasCode(error, 'store_unavailable') && !signal.aborted)
          logger.error({}, `Cannot check the certificates: ${messageOf(error)}`);
      }
    } while (await sleep(WATCH_MS, true, { signal }).catch(() => false));
  }

  const challenge = acme && ((token: string) => records.challenge(token));
  return { routes: certificateStatusRoutes({ status, renew, challenge }), status, reports, watch };
}
