import { canonicalJson, type DiscoveryStatus, type Logger, messageOf } from '@conclave/core';
import { DnsClient } from './dns-client.ts';
import { type DiscoverySettings, type FoundTarget, Lookup } from './lookup.ts';

/** The targets that one name leads to, looked up again in the background for as long as an upstream uses them. */
export class DnsWatch {
  /** Replaced, never changed, and only when the set differs. */
  targets: readonly FoundTarget[] = [];
  /** The requests that came before the first lookup had ended. Undefined from then on. */
  waiting: Set<() => void> | undefined = new Set();
  readonly listeners = new Set<() => void>();
  readonly #settings: DiscoverySettings;
  readonly #client: DnsClient;
  readonly #logger: Logger;
  #last: Lookup | undefined;
  #resolvedAt: string | null = null;
  #error: string | undefined;
  #timer: NodeJS.Timeout | undefined;
  #isStopped = false;

  constructor(settings: DiscoverySettings, client: DnsClient, logger: Logger) {
    this.#settings = settings;
    this.#client = client;
    this.#logger = logger;
    void this.#refresh();
  }

  get status(): DiscoveryStatus {
    const { type, name } = this.#settings;
    return { type, name, found: this.targets.length, resolved_at: this.#resolvedAt, error: this.#error ?? null };
  }

  /** A lookup that is under way still ends, for the requests that wait for it. */
  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  async #refresh(): Promise<void> {
    const { name, minTtlMs, maxTtlMs } = this.#settings;
    const lookup = new Lookup(this.#client, this.#last);
    const { targets, ttlMs, error } = await lookup
      .run(this.#settings)
      .catch((cause: unknown) => ({ targets: undefined, ttlMs: 0, error: messageOf(cause) }));
    this.#last = lookup;
    if (error && !this.#error) {
      const without = this.targets.length > 0 ? 'so those found before are kept' : 'and none has been found';
      const message = targets ? 'Only some targets can be looked up' : `Targets cannot be looked up, ${without}`;
      this.#logger.warn({ dns_name: name, cause: error }, message);
    }
    if (!error && this.#error) this.#logger.info({ dns_name: name }, 'Targets can be looked up again');
    this.#error = error;
    if (!error) this.#resolvedAt = new Date().toISOString();
    if (!this.#isStopped)
      this.#timer = setTimeout(() => void this.#refresh(), Math.min(maxTtlMs, Math.max(minTtlMs, ttlMs))).unref();

    if (targets && JSON.stringify(targets) !== JSON.stringify(this.targets)) {
      this.targets = targets;
      this.#logger.info({ dns_name: name, targets: targets.length }, 'The targets in DNS have changed');
      for (const listener of this.listeners) this.#tell(listener);
    }
    const { waiting } = this;
    this.waiting = undefined;
    for (const resume of waiting ?? []) resume();
  }

  /** One upstream's fault must not stop the others that share the name, or end the process. */
  #tell(listener: () => void): void {
    try {
      listener();
    } catch (error) {
      this.#logger.error({ dns_name: this.#settings.name, cause: messageOf(error) }, 'Targets from DNS cannot be used');
    }
  }
}

export interface Subscription {
  readonly watch: DnsWatch;
  end(): void;
}

/** Upstreams with the same settings share a watch, and so it outlasts a reload. */
export class DnsWatches {
  readonly #client: DnsClient;
  readonly #logger: Logger;
  readonly #bySettings = new Map<string, DnsWatch>();

  constructor(servers: readonly string[] | undefined, logger: Logger) {
    this.#client = new DnsClient(servers);
    this.#logger = logger;
  }

  subscribe(settings: DiscoverySettings, changed: () => void): Subscription {
    const key = canonicalJson(settings);
    const watch = this.#bySettings.get(key) ?? new DnsWatch(settings, this.#client, this.#logger);
    this.#bySettings.set(key, watch);
    watch.listeners.add(changed);
    const end = (): void => {
      if (!watch.listeners.delete(changed) || watch.listeners.size > 0) return;
      watch.stop();
      this.#bySettings.delete(key);
    };
    return { watch, end };
  }
}
