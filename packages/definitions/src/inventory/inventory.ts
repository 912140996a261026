// Every certificate that a node has or names, and the hosts for which the cluster is to order one.
import { type CertificateBundle, inSlices, type Steps } from '@conclave/core';
import { covers, fixedHostOf, obstacleOf } from '../acme/hosts.ts';
import type { CertificateStore } from '../certificates/store.ts';
import { type Validity, validityOf } from '../certificates/validity.ts';
import { type Api, variantsOf } from '../model/api.ts';
import type { StoredCertificate } from '../model/tls.ts';
import type { Catalogue } from '../replication/catalogue.ts';

export type CertificateSource = 'automatic' | 'stored' | 'config' | 'api';

export interface CertificateEntry extends Validity {
  /** Its id in `/tyk/certs`, or else its fingerprint. */
  readonly id: string;
  readonly source: CertificateSource;
  /** The setting or the API that names it, if any. */
  readonly namedBy?: string;
  readonly host?: string;
}

/** A certificate that the config names. */
export interface ConfigCertificate {
  readonly setting: string;
  /** The listeners serve it. */
  readonly isServed: boolean;
  find(): CertificateBundle | undefined;
}

export interface AutomaticHosts {
  /** Those of the console, and the like. */
  readonly own: readonly string[];
  /** Ordered even where a name looks private. */
  readonly listed: readonly string[];
  readonly excluded: readonly string[];
  readonly isPrivateAuthority: boolean;
}

export interface InventoryOptions {
  readonly catalogue: Catalogue;
  readonly certificates: CertificateStore;
  readonly ofConfig: readonly ConfigCertificate[];
  /** Undefined where automatic certificates are off. */
  readonly automatic: AutomaticHosts | undefined;
  now(): number;
}

export interface Inventory {
  readonly entries: readonly CertificateEntry[];
  readonly hosts: ReadonlySet<string>;
  /** The hosts that get no certificate, each with the reason. */
  readonly skipped: ReadonlyMap<string, string>;
}

export const MAX_AUTOMATIC_HOSTS = 10_000;

function otherReferencesOf({ tls, upstream }: Api): string[] {
  const byHost = [upstream.tls.clientCertificates, upstream.tls.authorities];
  return [...(tls.clientCertificates ?? []), ...byHost.flatMap(Object.values).flat()];
}

export class CertificateInventory {
  readonly #options: InventoryOptions;
  #latest: Promise<Inventory> | undefined;
  /** When the first certificate that stands in for an automatic one ends. */
  #validUntil = Infinity;

  constructor(options: InventoryOptions) {
    this.#options = options;
    const forget = (): void => {
      this.#latest = undefined;
    };
    options.catalogue.on('applied', forget);
    options.certificates.on('changed', forget);
  }

  /** Made anew only after a change. */
  read(): Promise<Inventory> {
    if (!this.#latest || this.#options.now() > this.#validUntil) {
      this.#validUntil = Infinity;
      this.#latest = inSlices(this.#take());
    }
    return this.#latest;
  }

  *#take(): Steps<Inventory> {
    const { catalogue, certificates, ofConfig, automatic, now } = this.#options;
    const stored: StoredCertificate[] = catalogue
      .inOrder('certificate')
      .present.flatMap(({ id }) => catalogue.model('certificate', id) ?? []);
    const entries = new Map<string, CertificateEntry>();
    const served = new Set<string>();
    const apiHosts = new Set<string>();
    const note = (
      bundle: CertificateBundle | undefined,
      source: CertificateSource,
      namedBy: string,
      isServed: boolean,
    ): void => {
      const validity = bundle && validityOf(bundle);
      if (!validity) return;
      const id = validity.fingerprint;
      const known = entries.get(id);
      if (!known?.namedBy) entries.set(id, { ...validity, id, source, ...known, namedBy });
      const isAutomatic = entries.get(id)?.source === 'automatic';
      if (!isServed || !bundle.key || isAutomatic || validity.notAfter < now()) return;
      for (const name of validity.names) served.add(name);
      this.#validUntil = Math.min(this.#validUntil, validity.notAfter);
    };

    for (const certificate of stored) {
      const { id, ordered } = certificate;
      const validity = validityOf(certificate);
      if (validity)
        entries.set(validity.fingerprint, {
          ...validity,
          id,
          source: ordered ? 'automatic' : 'stored',
          host: ordered?.host,
        });
      yield;
    }
    for (const { setting, isServed, find } of ofConfig) note(find(), 'config', setting, isServed);
    for (const { kind, id } of catalogue.records()) {
      const api = kind === 'api' ? catalogue.model(kind, id) : undefined;
      if (!api?.active) continue;
      for (const reference of api.tls.serverCertificates) note(certificates.find(reference), 'api', id, true);
      for (const reference of new Set(variantsOf(api).flatMap(otherReferencesOf)))
        note(certificates.find(reference), 'api', id, false);
      if (api.domain && !api.internal) apiHosts.add(fixedHostOf(api) ?? `the host of the API ${id}`);
      yield;
    }

    const [hosts, skipped] = automatic ? chooseHosts(automatic, apiHosts, served) : [new Set<string>(), new Map()];
    // A certificate whose host has gone is only waiting to be dropped.
    const isInUse = ({ host }: CertificateEntry): boolean => host === undefined || !automatic || hosts.has(host);
    return { entries: [...entries.values()].filter(isInUse), hosts, skipped };
  }
}

function chooseHosts(
  { own, listed, excluded, isPrivateAuthority }: AutomaticHosts,
  ofApis: ReadonlySet<string>,
  served: ReadonlySet<string>,
): [Set<string>, Map<string, string>] {
  const [hosts, skipped] = [new Set<string>(), new Map<string, string>()];
  const [forced, unwanted] = [new Set(listed), new Set(excluded)];
  for (const host of new Set([...listed, ...own, ...ofApis])) {
    if (covers(unwanted, host) || (covers(served, host) && !forced.has(host))) continue;
    const obstacle =
      hosts.size < MAX_AUTOMATIC_HOSTS
        ? obstacleOf(host, isPrivateAuthority || forced.has(host))
        : `at most ${MAX_AUTOMATIC_HOSTS} hosts get one`;
    if (obstacle) skipped.set(host, obstacle);
    else hosts.add(host);
  }
  return [hosts, skipped];
}
