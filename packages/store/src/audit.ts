// The audit log's entries. Each is appended in the commit that makes its change.
import type { AuditAction, Author, JsonObject } from '@conclave/core';
import { monotonicFactory } from 'ulid';
import type { Write } from './port.ts';

/** The log for changes to definitions, in the coordination store. */
export const DEFINITIONS_AUDIT = 'tyk.definitions.audit';
/** The log for everything else, in the traffic store. */
export const TRAFFIC_AUDIT = 'conclave.audit';
export const AUDIT_KEPT = 100_000;

export interface AuditEntry {
  readonly format: 1;
  /** A ULID. */
  readonly id: string;
  readonly time: string;
  readonly actor: string;
  /** A token's name at that time. Release 0.1 writes none. */
  readonly actor_name?: string | undefined;
  readonly tenant: string | null;
  readonly action: string;
  readonly object: string;
  readonly outcome: 'done' | 'denied';
  readonly key_prefix: string | null;
  readonly originating_key: string | null;
  readonly address: string | null;
  readonly node: string | null;
  readonly detail: JsonObject;
}

/** Actions that can take access away, and so must work even when the store is full. */
const URGENT = /\.(?:revoke|disable|delete|sign_out)$|^(?:tenant|owner|tyk_key)\.edit$/;

const nextId = monotonicFactory();

/** Appends one entry to each of `logs`. */
export function auditWrites(logs: readonly string[], author: Author, audited: AuditAction, now: number): Write[] {
  const entry: AuditEntry = {
    format: 1,
    id: nextId(now),
    time: new Date(now).toISOString(),
    actor: author.actor,
    actor_name: author.actorName,
    tenant: audited.tenant || null,
    action: audited.action,
    object: audited.object,
    outcome: audited.denied ? 'denied' : 'done',
    key_prefix: audited.keyPrefix ?? null,
    originating_key: author.originatingKey ?? null,
    address: author.address ?? null,
    node: author.node ?? null,
    detail: audited.detail ?? {},
  };
  const value = JSON.stringify(entry);
  const urgent = !audited.denied && URGENT.test(audited.action);
  return logs.map((key) => ({ op: 'append', key, value, keep: AUDIT_KEPT, urgent }));
}
