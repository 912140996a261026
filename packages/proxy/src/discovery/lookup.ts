import { messageOf } from '@conclave/core';
import type { Answer, SrvAnswer } from 'dns-packet';
import type { DnsClient, DnsResponse, RecordType } from './dns-client.ts';

export interface DiscoverySettings {
  readonly type: 'addresses' | 'srv';
  /** Whole, in lower case, with no final dot. */
  readonly name: string;
  readonly minTtlMs: number;
  readonly maxTtlMs: number;
}

export interface FoundTarget {
  readonly address: string;
  /** This and the priority come only from SRV records. */
  readonly port: number | undefined;
  readonly priority: number | undefined;
  readonly weight: number;
}

export interface LookupResult {
  /** In a fixed order. Undefined if the lookup found nothing to replace the last set with. */
  readonly targets: readonly FoundTarget[] | undefined;
  /** The shortest of all the records. */
  readonly ttlMs: number;
  readonly error: string | undefined;
}

interface HostAddresses {
  readonly responses: readonly [DnsResponse, DnsResponse];
  /** On the clock of `performance.now`. */
  readonly until: number;
}

export const MAX_FOUND_TARGETS = 1000;
/** RFC 2782 gives a weight of 0 "a very small chance" beside others. */
const LEAST_WEIGHT = 0.01;

const isAddress = (record: Answer): record is Answer & { data: string } =>
  record.type === 'A' || record.type === 'AAAA';
const isService = (record: Answer): record is SrvAnswer => record.type === 'SRV';
const byPriority = (a: { priority?: number | undefined }, b: typeof a): number => (a.priority ?? 0) - (b.priority ?? 0);
const ttlMsOf = (record: Answer): number => ('ttl' in record ? (record.ttl ?? 0) * 1000 : Infinity);
const addressesIn = (responses: readonly DnsResponse[]): string[] =>
  responses.flatMap(({ answers }) => answers.filter(isAddress).map(({ data }) => data));
const keyOf = ({ address, port }: FoundTarget): string => `${address} ${port}`;

/** One lookup of a name's targets. A query that fails is replaced by its response in the lookup before, if any. */
export class Lookup {
  /** By query. */
  readonly responses = new Map<string, DnsResponse>();
  readonly #client: DnsClient;
  readonly #before: ReadonlyMap<string, DnsResponse> | undefined;
  /** The addresses of SRV records' hosts, which are not asked for again before their own TTL has passed. */
  readonly hosts = new Map<string, HostAddresses>();
  readonly #hostsBefore: ReadonlyMap<string, HostAddresses> | undefined;
  #ttlMs = Number.POSITIVE_INFINITY;
  #error: string | undefined;

  constructor(client: DnsClient, before: Lookup | undefined) {
    this.#client = client;
    this.#before = before?.responses;
    this.#hostsBefore = before?.hosts;
  }

  async run({ type, name, maxTtlMs }: DiscoverySettings): Promise<LookupResult> {
    const found =
      type === 'srv'
        ? await this.#services(name, maxTtlMs)
        : (await this.#addresses(name)).map((address) => ({
            address,
            port: undefined,
            priority: undefined,
            weight: 1,
          }));
    if (found === 'withdrawn') return { targets: [], ttlMs: this.#ttlMs, error: this.#error };
    if (found.length === 0) {
      const error =
        this.#error ?? `${name} has no ${type === 'srv' ? 'SRV record that leads to an address' : 'A or AAAA record'}`;
      return { targets: undefined, ttlMs: 0, error };
    }
    const sorted = found.sort(
      (a, b) => byPriority(a, b) || (keyOf(a) < keyOf(b) ? -1 : Number(keyOf(a) > keyOf(b)) || b.weight - a.weight),
    );
    const seen = new Set<string>();
    const targets = sorted.filter((target) => !seen.has(keyOf(target)) && seen.add(keyOf(target)));
    if (targets.length > MAX_FOUND_TARGETS)
      this.#error ??= `${name} has more than ${MAX_FOUND_TARGETS} targets, and the rest are not used`;
    return { targets: targets.slice(0, MAX_FOUND_TARGETS), ttlMs: this.#ttlMs, error: this.#error };
  }

  async #services(name: string, maxTtlMs: number): Promise<FoundTarget[] | 'withdrawn'> {
    const { answers, additionals } = await this.#query(name, 'SRV');
    const all = answers.filter(isService).map(({ data }) => data);
    // The target "." says that the service is decidedly not available.
    const services = all.filter(({ target }) => target !== '.');
    if (all.length > 0 && services.length === 0) return 'withdrawn';
    const weighted = new Set(services.flatMap(({ priority, weight }) => (weight ? [priority] : [])));

    const hosts = new Map<string, string[] | Promise<string[]>>();
    const given = additionals.filter(isAddress);
    this.#noteTtls(given);
    for (const { name: host, data } of given)
      hosts.set(host.toLowerCase(), [...((hosts.get(host.toLowerCase()) as string[]) ?? []), data]);

    // One more than the bound, so that the excess is noticed.
    const usable = services
      .filter(({ port }) => port > 0)
      .sort((a, b) => byPriority(a, b) || (a.target < b.target ? -1 : 1));
    const lists = usable.slice(0, MAX_FOUND_TARGETS + 1).map(async ({ target, port, priority, weight }) => {
      const host = target.toLowerCase();
      if (!hosts.has(host)) hosts.set(host, this.#addressesOfHost(host, maxTtlMs));
      const addresses = (await hosts.get(host)) ?? [];
      // A host's share does not grow with the number of its addresses.
      const share = (weight || (weighted.has(priority) ? LEAST_WEIGHT : 1)) / addresses.length;
      return addresses
        .slice(0, MAX_FOUND_TARGETS)
        .map((address) => ({ address, port, priority, weight: Number(share.toPrecision(4)) }));
    });
    return (await Promise.all(lists)).flat();
  }

  async #addresses(host: string): Promise<string[]> {
    return addressesIn(await this.#queryBoth(host));
  }

  async #addressesOfHost(host: string, maxTtlMs: number): Promise<string[]> {
    const known = this.#hostsBefore?.get(host);
    const now = performance.now();
    if (known && known.until > now) {
      this.hosts.set(host, known);
      this.responses.set(`A ${host}`, known.responses[0]).set(`AAAA ${host}`, known.responses[1]);
      this.#ttlMs = Math.min(this.#ttlMs, known.until - now);
      return addressesIn(known.responses);
    }
    const responses = await this.#queryBoth(host);
    const ttls = responses.flatMap(({ answers }) => answers.map(ttlMsOf));
    if (ttls.length > 0 && !this.#error) this.hosts.set(host, { responses, until: now + Math.min(maxTtlMs, ...ttls) });
    return addressesIn(responses);
  }

  #queryBoth(host: string): Promise<[DnsResponse, DnsResponse]> {
    return Promise.all([this.#query(host, 'A'), this.#query(host, 'AAAA')]);
  }

  async #query(name: string, type: RecordType): Promise<DnsResponse> {
    const key = `${type} ${name}`;
    const response = await this.#client.query(name, type).catch((error: unknown) => {
      this.#error ??= messageOf(error);
      this.#ttlMs = 0;
      return this.#before?.get(key) ?? { answers: [], additionals: [] };
    });
    this.responses.set(key, response);
    this.#noteTtls(response.answers);
    return response;
  }

  #noteTtls(records: readonly Answer[]): void {
    for (const record of records) this.#ttlMs = Math.min(this.#ttlMs, ttlMsOf(record));
  }
}
