import type { ObservedRequest } from '@conclave/core';

/** Tells the requests that may leave a record from those of `do_not_track` and of ignored clients. */
export function recordFilter(ignoredAddresses: readonly string[]): (request: ObservedRequest) => boolean {
  const ignored = ignoredAddresses.length > 0 ? new Set(ignoredAddresses) : undefined;
  return (request) => request.attribution?.tracked !== false && !ignored?.has(request.clientAddress);
}
