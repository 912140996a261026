import { type BackupSection, ConclaveError, isJsonObject, type JsonObject, validate } from '@conclave/core';
import { z } from 'zod';
import { type Kind, nameOf } from './kinds.ts';
import type { Definitions } from './replication/definitions.ts';
import { contentDigest, hasSeen } from './replication/layout.ts';
import { fromStored, toStored } from './replication/stored-form.ts';
import { describeDefinitionWarning } from './replication/warnings.ts';

const PAGE = 100;

const itemSchema = z.object({ id: z.string(), document: z.custom<JsonObject>(isJsonObject, 'expected an object') });

/**
 * A backup replaces a definition only with content that the cluster has never seen. So a backup overrides the old files
 * from which a new cluster was seeded, and a second import undoes no edit.
 */
function sectionOf(definitions: Definitions, kind: Kind): BackupSection {
  return {
    type: kind,
    async *export() {
      const records = [...(await definitions.list(kind))];
      while (records.length > 0)
        yield records
          .splice(0, PAGE)
          .map(toStored)
          .map(({ id, document }) => ({ id, document }));
    },
    async restore(written, author, warn) {
      const items = written.map((item) => ({ kind, ...fromStored(validate(itemSchema, item, 'invalid_backup')) }));
      await definitions.catchUp();
      const edits = [...new Map(items.map((item) => [item.id, item])).values()].filter((item) => {
        const record = definitions.catalogue.record(nameOf(item));
        return !record?.document || !hasSeen(record, contentDigest(item.document));
      });
      if (edits.length === 0) return items.map(() => 'kept');
      // One import makes a write for each kind, and a shared idempotency id would make them look like retries.
      const by = { ...author, idempotencyId: undefined };
      const { changes, refusals, definitionWarnings } = await definitions.edit({ source: 'import', edits }, by);
      for (const warning of definitionWarnings) warn?.(describeDefinitionWarning(warning));
      return items.map(({ id }) => {
        const rejection = refusals.find((each) => each.id === id);
        if (rejection) return new ConclaveError(rejection.code, `the ${kind} "${id}": ${rejection.detail}`);
        return changes.some((each) => each.id === id) ? 'added' : 'kept';
      });
    },
  };
}

export function definitionSections(definitions: Definitions): BackupSection[] {
  return (['pepper', 'certificate', 'plugin', 'policy', 'api'] as const).map((kind) => sectionOf(definitions, kind));
}
