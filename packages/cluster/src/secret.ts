import { deriveKey } from '@conclave/core';

export interface ClusterKeys {
  /** Seals forwarded requests. */
  readonly envelope: Buffer;
  /** Lets nodes compare secrets through the store. */
  readonly fingerprint: string;
}

/** Uses scrypt, because anyone who reads the store or the network could otherwise brute-force a weak secret. */
export function deriveClusterKeys(secret: string): ClusterKeys {
  const bytes = deriveKey(secret, 'conclave.cluster.v1', 40);
  return { envelope: bytes.subarray(0, 32), fingerprint: bytes.toString('hex', 32) };
}
