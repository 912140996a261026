// Tyk keeps the limits of a whole organisation in a record like a key's.

import { type Author, ConclaveError, type JsonObject } from '@conclave/core';
import { idSchema, isLimiting } from '@conclave/definitions';
import { auditLogsOf, type Organisation, type OrganisationSource } from '@conclave/keys';
import { auditWrites, digestOf, type Limit, type Store, type Write } from '@conclave/store';
import { hashes } from './hashes.ts';
import { readRecord, readSession, withFields } from './session.ts';
import type { TykKeySettings } from './settings.ts';

export const ORGANISATION_PREFIX = 'orgkey.';
const MAX_LISTED = 100_000;
const MAX_RECORD_BYTES = 1024 * 1024;

export function organisationQuotaOf(id: string, { hashKeys }: TykKeySettings): string {
  return `quota-${hashKeys ? hashes.murmur32(id) : id}`;
}

export class Organisations implements OrganisationSource {
  readonly #store: Store;
  readonly #settings: TykKeySettings;

  constructor(store: Store, settings: TykKeySettings) {
    this.#store = store;
    this.#settings = settings;
  }

  /** Throws `store_unavailable`. */
  async load(id: string): Promise<Organisation> {
    const { record, rate, quota } = this.#names(id);
    const [entry] = await this.#store.read([record]);
    const { status, allowance } = readRecord(entry?.value ?? '{}', this.#settings).session;
    const limits: Limit[] = [];
    if (isLimiting(allowance.rate)) limits.push({ kind: 'rate', key: rate, ...allowance.rate });
    if (isLimiting(allowance.quota)) limits.push({ kind: 'quota', key: quota, ...allowance.quota });
    return {
      disabled: status === 'disabled',
      limits,
      preconditions: [{ key: record, digest: entry && digestOf(entry.value) }],
    };
  }

  async read(id: string): Promise<JsonObject> {
    const { record, quota } = this.#names(checked(id));
    const [entry, counter] = await this.#store.read([record, quota]);
    if (!entry) throw new ConclaveError('org_not_found');
    const { document, session } = readRecord(entry.value, this.#settings);
    if (!isLimiting(session.allowance.quota)) return document;
    return withFields(document, {
      quota_remaining: Math.max(0, session.allowance.quota.max - (Number(counter?.value) || 0)),
      quota_renews: counter?.ttlMs === undefined ? 0 : Math.round((this.#store.now() + counter.ttlMs) / 1000),
    });
  }

  async list(prefix: string): Promise<string[]> {
    const ids = new Set<string>();
    for await (const page of this.#store.scan(ORGANISATION_PREFIX + prefix)) {
      for (const key of page) ids.add(key.slice(ORGANISATION_PREFIX.length));
      if (ids.size > MAX_LISTED) throw new ConclaveError('too_many_keys', `over ${MAX_LISTED}; filter them`);
    }
    return [...ids].sort();
  }

  async write(author: Author, id: string, document: JsonObject, resetQuota: boolean): Promise<void> {
    const { record, quota } = this.#names(checked(id));
    readSession(document, this.#settings);
    const value = JSON.stringify(withFields(document, { last_updated: String(Math.floor(this.#store.now() / 1000)) }));
    if (Buffer.byteLength(value) > MAX_RECORD_BYTES) {
      throw new ConclaveError('invalid_key', `it is larger than ${MAX_RECORD_BYTES} bytes`);
    }
    const reset = resetQuota ? [{ op: 'delete', key: quota } as const] : [];
    await this.#store.commit({
      writes: [{ op: 'set', key: record, value }, ...reset, ...this.#audit(author, 'set', id)],
      durable: true,
    });
  }

  async delete(author: Author, id: string): Promise<void> {
    await this.read(id);
    const writes = Object.values(this.#names(id)).map((key) => ({ op: 'delete', key }) as const);
    await this.#store.commit({ writes: [...writes, ...this.#audit(author, 'delete', id)], durable: true });
  }

  #audit(author: Author, verb: string, id: string): Write[] {
    return auditWrites(
      auditLogsOf(id),
      author,
      { action: `org_limits.${verb}`, object: id, tenant: id },
      this.#store.now(),
    );
  }

  #names(id: string): { record: string; rate: string; quota: string } {
    const record = ORGANISATION_PREFIX + id;
    return {
      record,
      rate: this.#store.beside(record, `conclave.rate.org.${id}`),
      quota: this.#store.beside(record, organisationQuotaOf(id, this.#settings)),
    };
  }
}

function checked(id: string): string {
  const { error } = idSchema.safeParse(id);
  if (error) throw new ConclaveError('invalid_request', `the organisation's id ${error.issues[0]?.message}`);
  return id;
}
