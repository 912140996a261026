// Encodes definitions for a worker in slices. Node's own serialization would block both processes for a large set.
import { inSlices, jsonBytes, parseOwnJson } from '@conclave/core';
import type { DefinitionRecord } from '@conclave/definitions';
import type { Records } from './protocol.ts';

/** Takes the entries at the time of the call. */
export async function encodeRecords(records: Records): Promise<Uint8Array> {
  return Buffer.concat(await inSlices(jsonBytes([...records])));
}

export async function decodeRecords(bytes: Uint8Array): Promise<Records> {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
  const entries = (await inSlices(parseOwnJson(text))) as [string, DefinitionRecord | null][];
  return new Map(entries.map(([name, record]) => [name, record ?? undefined]));
}
