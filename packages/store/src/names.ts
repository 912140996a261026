import { ConclaveError } from '@conclave/core';
import { MAX_NAME_BYTES, type Write } from './port.ts';

export function fitsAsName(name: string): boolean {
  return name !== '' && (name.length * 3 <= MAX_NAME_BYTES || Buffer.byteLength(name) <= MAX_NAME_BYTES);
}

/** Both stores reject the same names, so that data can move from one to the other. */
export function requireFittingNames(writes: readonly Write[]): void {
  if (writes.every((write) => fitsAsName(write.key) && (!('member' in write) || fitsAsName(write.member)))) return;
  throw new ConclaveError('invalid_request', `a stored name must have 1 to ${MAX_NAME_BYTES} bytes`);
}
