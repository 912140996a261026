import type { ErrorEntries } from './entry.ts';

/** Errors of the store, the cluster and the node itself. */
export const clusterErrors = {
  store_unavailable: { status: 503, message: 'The store is unavailable' },
  store_rejected: { status: 503, message: "The store rejects this node's settings" },
  unknown_format: { status: 500, message: 'The data was written in a format that this version does not know' },
  cannot_decrypt: { status: 500, message: 'A stored secret cannot be decrypted' },
  node_starting: { status: 503, message: 'This node has not loaded its definitions yet' },
  master_unavailable: { status: 503, message: 'The master cannot be reached' },
  not_master: { status: 503, message: 'This node is not the master' },
  master_busy: { status: 503, message: 'Too many writes are waiting for the master' },
  write_too_slow: { status: 503, message: 'The master could not check the write in time, and did not make it' },
  definitions_recovering: { status: 503, message: 'The definitions are being put back into the store' },
  bad_envelope: { status: 403, message: 'The forwarded request is not authentic' },
  node_not_found: { status: 404, message: 'No live node has this id or address' },
  last_serving_node: { status: 409, message: 'No other node serves, so draining this one needs force' },
  drain_not_supported: { status: 409, message: 'The node runs a release that cannot be drained' },
  wrong_setup: { status: 500, message: 'This node cannot join the cluster' },
  cannot_listen: { status: 500, message: 'Cannot listen' },
  internal_error: { status: 500, message: 'Internal error' },
} as const satisfies ErrorEntries;
