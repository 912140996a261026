import { type Author, canonicalJson, type JsonObject } from '@conclave/core';
import { auditWrites, DEFINITIONS_AUDIT, type Write } from '@conclave/store';
import { orgIdOf } from '../formats.ts';
import { nameOf } from '../kinds.ts';
import type { Catalogue } from './catalogue.ts';
import type { EditSource } from './edits.ts';
import type { DefinitionRecord } from './layout.ts';

const MAX_FIELDS_NAMED = 50;

/** Names the fields that change and not their values, which may be secrets. The history has those. */
export function auditEdit(
  catalogue: Catalogue,
  record: DefinitionRecord,
  source: EditSource,
  author: Author,
  now: number,
): Write[] {
  const { kind, id, revision, document } = record;
  const before = catalogue.record(nameOf(record))?.document;
  const verb = document ? (before ? 'edit' : 'create') : 'delete';
  const orgId = orgIdOf(document ?? before ?? {});
  const detail = { revision, source, ...(before && document && { changed: changedFields(before, document) }) };
  const tenant = typeof orgId === 'string' ? orgId : undefined;
  return auditWrites([DEFINITIONS_AUDIT], author, { action: `${kind}.${verb}`, object: id, tenant, detail }, now);
}

function changedFields(before: JsonObject, after: JsonObject): string[] {
  return Object.keys({ ...before, ...after })
    .filter((name) => canonicalJson(before[name] ?? null) !== canonicalJson(after[name] ?? null))
    .slice(0, MAX_FIELDS_NAMED)
    .map((name) => name.slice(0, 100));
}
