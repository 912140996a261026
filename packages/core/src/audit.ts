import type { JsonObject } from './json.ts';

/** Who makes a change, and from where. */
export interface Author {
  /** `secret`, `token:<id>`, `user:<id>`, `key:<id>`, or the part of Conclave that acted. */
  readonly actor: string;
  /** A token's name, which is recorded since the token may be deleted. */
  readonly actorName?: string | undefined;
  readonly address?: string;
  /** The node that received the request. */
  readonly node?: string;
  /** The API key that authenticated the request. */
  readonly originatingKey?: string;
  /** Makes it safe to repeat a write. It stands for a secret of the client's, so it is not logged. */
  readonly idempotencyId?: string;
}

/** What was done, for the audit log. Must hold no secret. */
export interface AuditAction {
  /** The kind of object and a verb: `key.revoke`. */
  readonly action: string;
  readonly object: string;
  readonly tenant?: string;
  /** The public prefix of the key concerned. */
  readonly keyPrefix?: string;
  readonly detail?: JsonObject;
  readonly denied?: boolean;
}
