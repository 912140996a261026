import type { Author, JsonObject, Steps } from '@conclave/core';
import { auditWrites, DEFINITIONS_AUDIT, type Write } from '@conclave/store';
import { formatOf } from '../format.ts';
import { nameOf } from '../kinds.ts';
import type { Catalogue } from './catalogue.ts';
import type { Edit, EditSource } from './edits.ts';
import { digestSteps } from './layout.ts';

const MAX_FIELDS_NAMED = 50;

/** Names the changed fields but not their values, which may be secrets. The history has the values. */
export function* auditEdit(
  catalogue: Catalogue,
  edit: Edit,
  revision: number,
  source: EditSource,
  author: Author,
  now: number,
): Steps<Write[]> {
  yield;
  const { kind, id, document, restores } = edit;
  const before = catalogue.record(nameOf(edit))?.document;
  const writing = before ? 'edit' : 'create';
  const verb = restores ? 'rollback' : document ? writing : 'delete';
  const known = document ?? before ?? {};
  const orgId = formatOf(catalogue.formats, kind, known).tenantOf?.(known);
  const detail = {
    revision,
    source,
    restores,
    ...(before && document && { changed: yield* fieldsToName(before, document) }),
  };
  const tenant = typeof orgId === 'string' ? orgId : undefined;
  return auditWrites([DEFINITIONS_AUDIT], author, { action: `${kind}.${verb}`, object: id, tenant, detail }, now);
}

function* fieldsToName(before: JsonObject, after: JsonObject): Steps<string[]> {
  const names: string[] = [];
  for (const name of Object.keys({ ...before, ...after })) {
    const [was, is] = [before[name] ?? null, after[name] ?? null];
    if (was === is || (yield* digestSteps(was)) === (yield* digestSteps(is))) continue;
    if (names.push(name.slice(0, 100)) === MAX_FIELDS_NAMED) break;
  }
  return names;
}
