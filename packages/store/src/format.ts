import { ConclaveError, isJsonObject, parseOwnJson, type Steps } from '@conclave/core';
import type { Store } from './port.ts';

const FORMAT_KEY = 'conclave.format';
const FORMAT = '1';

/** Writes the layout's version to a new store, and rejects a store that a later release has migrated. */
export async function verifyFormat(store: Store): Promise<void> {
  const [version] = await store.read([FORMAT_KEY]);
  if (version === undefined) {
    const checks = [{ key: FORMAT_KEY, value: undefined }];
    const { ok } = await store.commit({ checks, writes: [{ op: 'set', key: FORMAT_KEY, value: FORMAT }] });
    if (!ok) await verifyFormat(store);
  } else if (version.value !== FORMAT) {
    throw new ConclaveError('unknown_format', `${store.address} has format ${version.value}, not ${FORMAT}`);
  }
}

/**
 * Reads one of our own JSON records. `format` rises only when an older node must not act on the record; a field that
 * is merely new is carried along, which is what lets versions mix during an upgrade.
 */
export function parseVersioned<Value extends { format: number }>(
  text: string,
  format: Value['format'],
  name: string,
): Value {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new ConclaveError('unknown_format', `${name} is not JSON`);
  }
  return versioned(value, format, name);
}

/** `parseVersioned` for a record of any size. */
export function* parseVersionedInSteps<Value extends { format: number }>(
  text: string,
  format: Value['format'],
  name: string,
): Steps<Value> {
  let value: unknown;
  try {
    value = yield* parseOwnJson(text);
  } catch {
    throw new ConclaveError('unknown_format', `${name} is not JSON`);
  }
  return versioned(value, format, name);
}

function versioned<Value extends { format: number }>(value: unknown, format: Value['format'], name: string): Value {
  if (isJsonObject(value) && value.format === format) return value as Value;
  throw new ConclaveError('unknown_format', `${name} is not in format ${format}`);
}
