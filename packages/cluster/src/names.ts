export interface NodeAddress {
  readonly host: string;
  readonly port: number;
}

/** The member list. */
export const MEMBERS_KEY = 'tyk.cluster.members';
/** The term and the master's run id: the part of the member list that a master's commit checks. */
export const TERM_KEY = 'tyk.cluster.term';
export const EVENT_LOG = 'tyk.cluster.events';
/** Signals that the member list has changed or the event log has grown. */
export const HINT_CHANNEL = 'tyk.cluster.changed';

export const leaseKey = ({ host, port }: NodeAddress): string => `tyk.node.id.${host}.${port}`;
export const statusKey = ({ host, port }: NodeAddress): string => `tyk.node.status.${host}.${port}`;
export const idempotencyKey = (id: string): string => `tyk.cluster.receipt.${id}`;
export const emittedKey = (name: string): string => `tyk.cluster.announced.${name}`;
export const cursorKey = (receiver: string): string => `tyk.cluster.cursor.${receiver}`;

export function nodeId({ host, port }: NodeAddress): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}
