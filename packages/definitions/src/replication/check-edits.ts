import { ConclaveError, jsonByteLength, type Steps } from '@conclave/core';
import { formatOf } from '../format.ts';
import { type Kind, kinds, type Models, nameOf } from '../kinds.ts';
import { type Api, twinAddressOf } from '../model/api.ts';
import type { Catalogue } from './catalogue.ts';
import type { Edit, EditRequest, EditSource, RejectedEdit } from './edits.ts';
import { digestSteps, hasSeen, MAX_DOCUMENT_BYTES } from './layout.ts';
import { brokenReferences } from './plugin-references.ts';

export interface Accepted extends Edit {
  readonly digest: string;
  readonly model?: Models[Kind];
  /** Set for an active API. */
  readonly address: string | undefined;
}

/** Sorts edits into those to commit and those rejected. Edits that change nothing are in neither. */
export function* checkEdits(catalogue: Catalogue, request: EditRequest): Steps<[Accepted[], RejectedEdit[]]> {
  const { source, edits, ifHead } = request;
  const { revision } = catalogue.position;
  if (ifHead !== undefined && ifHead !== revision)
    throw new ConclaveError('stale_write', `the cluster is at revision ${revision}`);
  let accepted: Accepted[] = [];
  const refusals: RejectedEdit[] = [];
  for (const edit of [...edits, ...prunedBy(catalogue, request)]) {
    yield;
    try {
      const checked = yield* checkEdit(catalogue, source, edit);
      if (checked) accepted.push(checked);
    } catch (error) {
      if (!(error instanceof ConclaveError)) throw error;
      refusals.push({ kind: edit.kind, id: edit.id, code: error.code, detail: error.detail });
    }
  }
  // A rejected API keeps its old address, which may in turn conflict with an API that was to move there.
  for (;;) {
    const conflicts = yield* conflictsAmong(catalogue, accepted);
    // A backup comes in parts, and an API whose plugin is missing rejects its requests until then.
    const broken = conflicts.size > 0 || source === 'import' ? undefined : yield* brokenReferences(catalogue, accepted);
    if (conflicts.size === 0 && !broken?.size) return [accepted, refusals];
    for (const rejection of broken?.values() ?? []) refusals.push(rejection);
    for (const [{ kind, id, document }, claimant] of conflicts) {
      const { pathField = 'proxy.listen_path' } = formatOf(catalogue.formats, kind, document ?? {});
      refusals.push({
        kind,
        id,
        code: 'listen_path_taken',
        detail: `${pathField} belongs to the API "${claimant}"`,
      });
    }
    accepted = accepted.filter((edit) => !conflicts.has(edit) && !broken?.has(edit));
  }
}

function prunedBy(catalogue: Catalogue, { edits, prune = [] }: EditRequest): Edit[] {
  if (prune.length === 0) return [];
  const named = new Set(edits.map(nameOf));
  return catalogue
    .records()
    .filter((record) => record.document && prune.includes(record.kind) && !named.has(nameOf(record)))
    .map(({ kind, id }) => ({ kind, id, document: null }));
}

function* checkEdit(catalogue: Catalogue, source: EditSource, edit: Edit): Steps<Accepted | undefined> {
  const { kind, document, mustExist, ifRevision } = edit;
  const record = catalogue.record(nameOf(edit));
  const present = record?.document ? record : undefined;
  if (mustExist && !present) throw new ConclaveError(kinds[kind].notFound);
  if (edit.mustBeNew && present) throw new ConclaveError(kinds[kind].exists, edit.id);
  if (ifRevision && !(present && ifRevision.includes(present.revision))) {
    throw new ConclaveError('stale_write', present ? `it is at revision ${present.revision}` : 'it does not exist');
  }
  if (!document) return present && { ...edit, digest: '', address: undefined };

  const digest = yield* digestSteps(document);
  if (digest === present?.digest || (source === 'start' && hasSeen(record, digest))) return undefined;
  if ((yield* jsonByteLength(document)) > MAX_DOCUMENT_BYTES) {
    throw new ConclaveError('invalid_definition', `it is larger than ${MAX_DOCUMENT_BYTES} bytes`);
  }
  // A document from a backup or the history skips the checks for new documents, so that it can always be restored.
  const isNew = source !== 'import' && !edit.restores;
  const format = formatOf(catalogue.formats, kind, document);
  if (isNew && format.checkNew) yield* format.checkNew(document);
  const model = yield* catalogue.preview(kind, digest, document);
  if (model.id !== edit.id) throw new ConclaveError('invalid_definition', `${format.idField}: is not "${edit.id}"`);
  if (isNew) format.checkEdit?.(catalogue.model(kind, edit.id), model, document);
  return { ...edit, digest, model, address: kind === 'api' ? activeAddressOf(model as Api) : undefined };
}

export function activeAddressOf(api: Api | undefined): string | undefined {
  return api?.active ? api.address : undefined;
}

/** The edits that would take an address from another API, each with that API's id. */
function* conflictsAmong(catalogue: Catalogue, edits: readonly Accepted[]): Steps<Map<Accepted, string>> {
  const after = new Map(edits.filter(({ kind }) => kind === 'api').map((edit) => [edit.id, edit]));
  const apiOf = (id: string): Api | undefined =>
    after.has(id) ? (after.get(id)?.model as Api | undefined) : catalogue.model('api', id);
  const claimants = new Map<string, string>();
  const claimantOf = (address: string): string | undefined =>
    catalogue.claimants(address).find((other) => activeAddressOf(apiOf(other)) === address) ?? claimants.get(address);
  const conflicts = new Map<Accepted, string>();
  for (const edit of edits) {
    const { id, address } = edit;
    if (address === undefined) continue;
    yield;
    const twin = claimantOf(twinAddressOf(address));
    const isNew =
      !catalogue.claimants(address).includes(id) || apiOf(id)?.claimsSlash !== catalogue.model('api', id)?.claimsSlash;
    const isTwinTaken = twin !== undefined && isNew && (apiOf(id)?.claimsSlash || apiOf(twin)?.claimsSlash);
    const claimant = isTwinTaken ? twin : (claimantOf(address) ?? id);
    if (claimant === id) claimants.set(address, id);
    else conflicts.set(edit, claimant);
  }
  return conflicts;
}
