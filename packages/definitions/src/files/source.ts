import { ConclaveError, coalesce, comparePositions, type Logger, type Position } from '@conclave/core';
import { declaredKindOf } from '../format.ts';
import { nameOf } from '../kinds.ts';
import { describeWarning } from '../model/warning.ts';
import type { Definitions, EditOutcome } from '../replication/definitions.ts';
import type { Edit, Edited, EditSource } from '../replication/edits.ts';
import { hasSeen } from '../replication/layout.ts';
import { describeDefinitionWarning, MAX_WARNINGS_IN_ALL } from '../replication/warnings.ts';
import type { TenantOutcome, TenantWriter } from '../tenant-files.ts';
import { splitDetail } from './details.ts';
import { BLOCKING } from './document.ts';
import { type DefinitionPaths, type FileDefinition, type Problem, type Scan, scanFiles } from './scan.ts';

export interface ReloadOutcome {
  readonly position: Position;
  readonly changes: readonly (Edited | TenantOutcome['changes'][number])[];
  readonly problems: readonly Problem[];
  readonly warnings: readonly string[];
}

type Known = Pick<FileDefinition, 'kind' | 'id' | 'digest' | 'file' | 'place'>;
type FileEdit = Omit<Edit, 'kind'> & Pick<FileDefinition, 'kind'>;
const isOfDefinition = (edit: FileEdit): edit is Edit => edit.kind !== 'tenant';

/** This node's files, as a second source of definitions. */
export class FileSource {
  /** The files that definitions named at the last load. */
  parts: ReadonlySet<string> = new Set();
  /** The last load held a definition back, until every node can read its format. */
  awaitsUpgrade = false;
  /** Set once the node can write tenants, which is before the first load. */
  tenants: TenantWriter | undefined;
  readonly paths: DefinitionPaths;
  readonly #definitions: Definitions;
  readonly #logger: Logger;
  /** The files as last read, without rejected definitions; undefined until the first load. */
  #known: Map<string, Known> | undefined;

  /**
   * The first time, adds only content that the store has never seen, so that an old machine image can neither undo an
   * edit nor revive a deleted API. After that, applies what was added, edited or removed since the time before.
   */
  readonly load = coalesce(() => this.#load());

  constructor(paths: DefinitionPaths, definitions: Definitions, logger: Logger) {
    this.paths = paths;
    this.#definitions = definitions;
    this.#logger = logger;
  }

  async #load(): Promise<ReloadOutcome> {
    const { recovering } = await this.#definitions.catchUp();
    if (recovering && !this.#known) throw new ConclaveError('definitions_recovering');
    const scan = await scanFiles(this.paths, this.#definitions.catalogue.formats, this.#known ? undefined : BLOCKING);
    const edits = this.#known ? editsSince(this.#known, scan) : this.#unseenIn(scan);
    const source = this.#known ? 'reload' : 'start';
    const outcome = await this.#submit(source, edits.filter(isOfDefinition));
    const { position } = outcome;
    // A reload only warns of this, but a starting node would turn ready and give 404 for its own APIs.
    if (!this.#known && comparePositions(this.#definitions.catalogue.position, position) < 0)
      throw new ConclaveError('store_unavailable', "this node's files are stored, but could not be read back");

    const documents = edits.flatMap(({ kind, id, document }) =>
      kind === 'tenant' && document ? [{ id, document }] : [],
    );
    const ofTenants =
      documents.length > 0 ? await this.tenants?.write(documents, source, { actor: 'files' }) : undefined;
    const refusals = [...outcome.refusals, ...(ofTenants?.refusals ?? [])];
    const changes = [...outcome.changes, ...(ofTenants?.changes ?? [])];
    this.parts = scan.parts;
    this.awaitsUpgrade = refusals.some(({ code }) => code === 'format_not_supported');
    const rejected = new Set(refusals.map(nameOf));
    for (const rejection of refusals) {
      const { kind, id, code, detail = '' } = rejection;
      const found = scan.found.get(nameOf(rejection));
      const { document, lineOf } = found ?? {};
      const { file = '' } = found ?? this.#known?.get(nameOf(rejection)) ?? {};
      const hasLines = lineOf && code !== 'format_not_supported' && declaredKindOf(scan.formats, document);
      for (const part of hasLines ? splitDetail(detail) : [{ path: '', message: detail }]) {
        const { message } = new ConclaveError(code, describeWarning(part));
        scan.problems.push({
          file,
          message: `${file}${hasLines ? `:${lineOf(part.path)}` : ''}: the ${kind} "${id}" is refused. ${message}`,
        });
      }
    }
    for (const { file, message } of scan.problems) this.#logger.error({ file }, message);
    const warnings = [...outcome.warnings, ...this.#warn(scan, outcome)];
    if (!this.#known) this.#nameStaleFiles(scan, rejected);

    this.#known ??= new Map();
    // A plugin that is still in use is deleted by a later load.
    for (const edit of edits) if (!edit.document && !rejected.has(nameOf(edit))) this.#known.delete(nameOf(edit));
    for (const [name, { kind, id, digest, file, place }] of scan.found)
      if (!rejected.has(name)) this.#known.set(name, { kind, id, digest, file, place });
    return { position, changes, problems: scan.problems, warnings };
  }

  async #submit(source: EditSource, edits: readonly Edit[]): Promise<EditOutcome> {
    if (edits.length > 0) return this.#definitions.edit({ source, edits }, { actor: 'files' });
    return {
      position: this.#definitions.catalogue.position,
      changes: [],
      refusals: [],
      warnings: [],
      definitionWarnings: [],
    };
  }

  /** Logs and returns the warnings about the files' text and about the submitted definitions. */
  #warn({ found }: Scan, { definitionWarnings }: EditOutcome): string[] {
    const ofText = [...found.values()].flatMap(({ kind, id, warnings }) =>
      warnings.map((each) => ({ kind, id, ...each })),
    );
    return [...ofText.slice(0, MAX_WARNINGS_IN_ALL), ...definitionWarnings].map((warning) => {
      const file = found.get(nameOf(warning))?.file;
      const message = `${file}: ${describeDefinitionWarning(warning)}`;
      this.#logger.warn({ file }, message);
      return message;
    });
  }

  #unseenIn({ found }: Scan): FileEdit[] {
    const { catalogue } = this.#definitions;
    return [...found]
      .filter(([name, { digest }]) => !hasSeen(catalogue.record(name), digest))
      .map(([, filed]) => editOf(filed));
  }

  #nameStaleFiles({ found }: Scan, rejected: ReadonlySet<string>): void {
    for (const [name, { file, kind, id, digest }] of found) {
      const record = this.#definitions.catalogue.record(name);
      if (kind === 'tenant' || rejected.has(name) || record?.digest === digest) continue;
      const fate = record?.document ? 'edited' : 'deleted';
      this.#logger.warn(
        { file },
        `${file} differs from the store and is not applied: the ${kind} "${id}" has since been ${fate}`,
      );
    }
  }
}

function editOf({ kind, id, document }: FileDefinition): FileEdit {
  return { kind, id, document };
}

function editsSince(known: ReadonlyMap<string, Known>, { found, problems, missing }: Scan): FileEdit[] {
  const vanished = new Set([...known.values()].map(({ place }) => place).filter((place) => missing.has(place)));
  for (const file of vanished) problems.push({ file, message: `${file} no longer exists; its definitions are kept` });
  const inDoubt = new Set(problems.map(({ file }) => file));
  const removed = [...known].filter(
    ([name, { file, place }]) => !found.has(name) && !inDoubt.has(file) && !inDoubt.has(place),
  );
  const changed = [...found].filter(([name, { digest }]) => known.get(name)?.digest !== digest);
  return [
    ...removed.map(([, { kind, id }]) => ({ kind, id, document: null })),
    ...changed.map(([, filed]) => editOf(filed)),
  ];
}
