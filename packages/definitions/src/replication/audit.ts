import { type Author, changedFields, type JsonObject } from '@conclave/core';
import { auditWrites, DEFINITIONS_AUDIT, type Write } from '@conclave/store';
import { orgIdOf } from '../formats.ts';
import { nameOf } from '../kinds.ts';
import type { Catalogue } from './catalogue.ts';
import type { Edit, EditSource } from './edits.ts';

const MAX_FIELDS_NAMED = 50;

/** Names the fields that change and not their values, which may be secrets. The history has those. */
export function auditEdit(
  catalogue: Catalogue,
  edit: Edit,
  revision: number,
  source: EditSource,
  author: Author,
  now: number,
): Write[] {
  const { kind, id, document, restores } = edit;
  const before = catalogue.record(nameOf(edit))?.document;
  const writing = before ? 'edit' : 'create';
  const verb = restores ? 'rollback' : document ? writing : 'delete';
  const orgId = orgIdOf(document ?? before ?? {});
  const detail = {
    revision,
    source,
    restores,
    ...(before && document && { changed: fieldsToName(before, document) }),
  };
  const tenant = typeof orgId === 'string' ? orgId : undefined;
  return auditWrites([DEFINITIONS_AUDIT], author, { action: `${kind}.${verb}`, object: id, tenant, detail }, now);
}

function fieldsToName(before: JsonObject, after: JsonObject): string[] {
  return changedFields(before, after)
    .slice(0, MAX_FIELDS_NAMED)
    .map((name) => name.slice(0, 100));
}
