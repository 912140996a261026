import { ConclaveError } from '@conclave/core';
import { type AuditEntry, TRAFFIC_AUDIT } from './audit.ts';
import type { Write } from './port.ts';

/** A message names only the kind of write, since a key's name may be secret. */
const PARTS: Readonly<Record<Write['op'], string>> = {
  set: 'lookup records',
  delete: 'lookup records',
  add: 'counts',
  index: 'listings',
  unindex: 'listings',
  append: 'logs',
  trim: 'logs',
};

const isAudit = (write: Write): write is Write & { op: 'append' } =>
  write.op === 'append' && (write.key === TRAFFIC_AUDIT || write.key.endsWith('}.audit'));

function entriesIn(writes: readonly Write[]): AuditEntry[] {
  return [...new Set(writes.filter(isAudit).map(({ value }) => value))].map((value) => JSON.parse(value));
}

/** On Redis Cluster: a commit's first step succeeded, but another slot did not confirm its writes. */
export class PartialCommitError extends ConclaveError {
  /** What was done and what may be missing. Names no server, so it is safe to show to any caller. */
  readonly outcome: string;
  readonly unconfirmedAudit: readonly AuditEntry[];

  constructor(writes: readonly Write[], unconfirmed: readonly Write[], cause: string) {
    // One request can make several commits, so the message names this commit's actions.
    const actions = [...new Set(entriesIn(writes).map(({ action }) => action))];
    const parts = new Set(unconfirmed.map((write) => (isAudit(write) ? 'the audit log' : PARTS[write.op])));
    const change = actions.length > 0 ? `the change (${actions.join(', ')})` : 'the change';
    const outcome = `${change} was made, but may be missing from ${[...parts].join(' and ')}`;
    super('store_unavailable', `${outcome}: ${cause}`);
    this.outcome = outcome;
    this.unconfirmedAudit = entriesIn(unconfirmed);
  }
}
