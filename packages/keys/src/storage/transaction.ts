import type { AuditAction, Author } from '@conclave/core';
import { auditWrites, type Check, type Store, type Write } from '@conclave/store';
import { auditLogsOf } from './names.ts';

/** One attempt at an optimistic transaction, which commits only if every value that it read is unchanged. */
export class Transaction {
  readonly store: Store;
  readonly author: Author;
  readonly now: number;
  readonly checks: Check[] = [];
  readonly writes: Write[] = [];
  /** The keys and tenants that every node is to forget. */
  readonly outdated = new Set<string>();
  readonly #anchor: string;
  readonly #values = new Map<string, Promise<string | undefined>>();

  /** On Redis Cluster, only reads in the slot of `anchor` are checked. */
  constructor(store: Store, author: Author, anchor: string) {
    this.store = store;
    this.author = author;
    this.now = store.now();
    this.#anchor = anchor;
  }

  /** Sees this transaction's own `set` and `delete`. */
  read(key: string): Promise<string | undefined> {
    const value = this.#values.get(key) ?? this.#fetch(key);
    this.#values.set(key, value);
    return value;
  }

  set(key: string, value: string, ttlMs?: number): void {
    this.#values.set(key, Promise.resolve(value));
    this.writes.push({ op: 'set', key, value, ttlMs });
  }

  delete(key: string): void {
    this.#values.set(key, Promise.resolve(undefined));
    this.writes.push({ op: 'delete', key });
  }

  add(key: string, amount: number): void {
    if (amount !== 0) this.writes.push({ op: 'add', key, amount });
  }

  /** A counter as it will be once this transaction has committed. */
  async count(key: string): Promise<number> {
    const stored = Number((await this.read(key)) ?? 0);
    return this.writes.reduce(
      (sum, write) => (write.op === 'add' && write.key === key ? sum + write.amount : sum),
      stored,
    );
  }

  /** Replaces the members `before` of an index by the members `after`. */
  reindex(key: string, before: readonly string[], after: readonly string[]): void {
    const [had, has] = [new Set(before), new Set(after)];
    for (const member of had) if (!has.has(member)) this.writes.push({ op: 'unindex', key, member });
    for (const member of has) if (!had.has(member)) this.writes.push({ op: 'index', key, member });
  }

  audit(action: AuditAction): void {
    this.writes.push(...auditWrites(auditLogsOf(action.tenant), this.author, action, this.now));
  }

  async #fetch(key: string): Promise<string | undefined> {
    const [entry] = await this.store.read([key]);
    if (this.store.beside(this.#anchor, key) === key) this.checks.push({ key, value: entry?.value });
    return entry?.value;
  }
}
