import { type Author, ConclaveError, mapSteps, type Position, type Steps } from '@conclave/core';
import type { Plan, Write } from '@conclave/store';
import { ulid } from 'ulid';
import { formatOf } from '../format.ts';
import { nameOf } from '../kinds.ts';
import { auditEdit } from './audit.ts';
import type { Catalogue } from './catalogue.ts';
import { type Accepted, activeAddressOf, checkEdits } from './check-edits.ts';
import type { Edited, EditRequest, EditResult, EditSource } from './edits.ts';
import {
  type Change,
  DELETIONS_KEPT,
  type DefinitionRecord,
  DIGESTS_KEPT,
  digestSteps,
  HEAD_KEY,
  MAX_DEFINITIONS,
  RECOVERY_KEY,
} from './layout.ts';
import type { SyncStatus } from './replica.ts';
import { changeWrites, forgettingWrites, headWrite, recordWrites } from './writes.ts';

export interface Authorship extends Author {
  readonly writeId: string;
  /** On the store's clock. */
  readonly now: number;
}

export interface EditPlan extends Plan<EditResult> {
  /** Undefined where the edits change nothing. */
  readonly change?: Change;
}

const MAX_CHANGES_IN_EVENT = 100;

/** One commit, and so one revision, for all the edits. It fails unless the catalogue stays at the head of `status`. */
export function* planEdits(
  catalogue: Catalogue,
  status: SyncStatus,
  request: EditRequest,
  by: Authorship,
): Steps<EditPlan> {
  if (status.recoveringMs !== undefined) throw new ConclaveError('definitions_recovering');
  const [accepted, refusals] = yield* checkEdits(catalogue, request);
  const { source } = request;
  if (source === 'api' && refusals[0]) throw new ConclaveError(refusals[0].code, refusals[0].detail);
  if (source === 'apply' && refusals[0]) {
    const { code, kind, id, detail } = refusals[0];
    throw new ConclaveError(code, `the ${kind} "${id}": ${detail}`);
  }

  const from = status.head.position;
  const checks = [
    { key: HEAD_KEY, value: status.headText },
    { key: RECOVERY_KEY, value: undefined },
  ];
  if (accepted.length === 0)
    return { checks, writes: [], events: [], result: { position: from, changes: [], refusals } };

  const to = yield* positionAfter(from, accepted, by.now);
  const records = yield* mapSteps(accepted, (edit) => recordOf(catalogue, edit, source, to.revision, by));
  const forgotten = tracesToForget(catalogue, accepted);
  const added = accepted.map(nameOf).filter((name) => !catalogue.record(name) && !status.unreadable.has(name));
  const count = status.head.records + added.length - forgotten.length;
  if (count > MAX_DEFINITIONS && count > status.head.records)
    throw new ConclaveError('too_many_definitions', `${MAX_DEFINITIONS}`);

  const changes = accepted.map((edit) => describeEdit(catalogue, edit));
  const result = { position: to, changes, refusals };
  const change: Change = { format: 1, from, to, records, forgotten, receipt: { id: by.writeId, at: by.now, result } };
  const data = {
    revision: to.revision,
    actor: by.actor,
    source,
    count: changes.length,
    changes: changes.slice(0, MAX_CHANGES_IN_EVENT),
  };
  const audit: Write[] = [];
  for (const edit of accepted) audit.push(...(yield* auditEdit(catalogue, edit, to.revision, source, by, by.now)));
  return {
    checks,
    writes: [
      ...(yield* recordWrites(records)),
      ...audit,
      ...forgotten.flatMap(forgettingWrites),
      ...(yield* changeWrites(change)),
      headWrite({ ...status.head, position: to, records: count }),
    ],
    events: [{ type: 'DefinitionsChanged', data }],
    result,
    change,
  };
}

function* positionAfter(from: Position, edits: readonly Accepted[], now: number): Steps<Position> {
  return {
    cluster: from.cluster || ulid(now),
    epoch: from.epoch || 1,
    revision: from.revision + 1,
    hash: yield* digestSteps([from.hash, edits.map((edit) => [nameOf(edit), edit.digest])]),
  };
}

function recordOf(
  catalogue: Catalogue,
  edit: Accepted,
  source: EditSource,
  revision: number,
  by: Authorship,
): DefinitionRecord {
  const { kind, id, document, digest, address } = edit;
  const before = catalogue.record(nameOf(edit));
  const hasMoved = address === undefined || address !== activeAddressOf(catalogue.model('api', id));
  const isFromFile = source === 'start' || source === 'reload';
  const remembering = (digests: readonly string[] = [], applies: boolean): readonly string[] =>
    applies && document ? [...digests.filter((known) => known !== digest), digest].slice(-DIGESTS_KEPT) : digests;
  return {
    ...before,
    format: 1,
    kind,
    id,
    revision,
    updated_at: new Date(by.now).toISOString(),
    actor: by.actor,
    named: by.actorName === undefined ? undefined : { actor: by.actor, name: by.actorName },
    document,
    written_in: document ? formatOf(catalogue.formats, kind, document).name : undefined,
    digest,
    placed_at: before && !hasMoved ? before.placed_at : revision,
    seen: remembering(before?.seen, !isFromFile),
    seen_in_files: remembering(before?.seen_in_files, isFromFile),
  };
}

/** The tombstones to drop, oldest first. Tombstones that keep a file from reviving its definition go last. */
function tracesToForget(catalogue: Catalogue, edits: readonly Accepted[]): string[] {
  const deletions = edits.filter(({ document }) => !document).length;
  if (deletions === 0 || catalogue.size <= DELETIONS_KEPT) return [];
  const edited = new Set(edits.map(nameOf));
  const traces = catalogue.records().filter((record) => !record.document && !edited.has(nameOf(record)));
  const surplus = traces.length + deletions - DELETIONS_KEPT;
  if (surplus <= 0) return [];
  const hadFile = (record: DefinitionRecord): number => Math.sign(record.seen_in_files.length);
  return traces
    .sort((a, b) => hadFile(a) - hadFile(b) || a.revision - b.revision)
    .slice(0, surplus)
    .map(nameOf);
}

export function describeEdit(catalogue: Catalogue, edit: Accepted): Edited {
  const { kind, id, document } = edit;
  if (!document) return { kind, id, action: 'deleted' };
  return { kind, id, action: catalogue.record(nameOf(edit))?.document ? 'modified' : 'added' };
}
