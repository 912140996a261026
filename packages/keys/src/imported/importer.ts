import { ConclaveError, inSlices, mapSteps, validate } from '@conclave/core';
import { type ImportedProof, lookupOf, type Scheme } from '../import-formats.ts';
import type { KeyContext } from '../native/context.ts';
import { draftKey, requestedSettings } from '../native/creation.ts';
import type { Manager } from '../native/manager.ts';
import { type KeyRecord, locationOf, parseLocation } from '../native/record.ts';
import { readKey, saveKey } from '../native/repository.ts';
import { IMPORT_FORMATS, locators, tenantName } from '../storage/names.ts';
import { requireTenant } from '../storage/tenants.ts';
import type { Transaction } from '../storage/transaction.ts';
import type { Transactions } from '../storage/transactions.ts';
import { addTenant } from '../tenants/tenants.ts';
import { bare, type Import, type ImportRow, importRowSchema } from './fields.ts';
import { addScheme } from './schemes.ts';

const ROWS_PER_COMMIT = 100;
const NEEDED_FIELDS = {
  sha256: [],
  'hmac-sha256': [],
  salted: ['prefix', 'key_id', 'salt'],
  prefixed: ['prefix', 'key_id'],
  'id-secret': ['key_id'],
} as const;

/** `known`: an earlier import or row had the key, even if the key has been deleted since. */
export type RowOutcome =
  | { readonly outcome: 'imported' | 'known'; readonly id?: string }
  | { readonly outcome: 'refused'; readonly code: string; readonly error: string };

interface Candidate {
  readonly at: number;
  readonly row: ImportRow;
  readonly proof: ImportedProof;
  readonly locator: string;
}

/** The state of one import request. */
interface Run {
  readonly manager: Manager;
  readonly job: Import;
  readonly outcomes: RowOutcome[];
  readonly createdTenants: Set<string>;
}

function bytesOf(field: string, text: string, encoding: Import['salt_encoding']): Buffer {
  const form = { text: /^/, hex: /^([0-9a-f]{2})*$/i, base64: /^[\w+/-]*={0,2}$/ }[encoding];
  if (!form.test(text)) throw new ConclaveError('invalid_request', `${field}: expected ${encoding}`);
  return Buffer.from(text, encoding === 'text' ? 'utf8' : encoding);
}

function rejection(error: unknown): RowOutcome {
  if (!(error instanceof ConclaveError) || error.code === 'store_unavailable') throw error;
  return {
    outcome: 'refused',
    code: error.code,
    error: error.code === 'invalid_request' ? (error.detail ?? '') : error.message,
  };
}

/** Imports the hashes of another system's keys. The keys are in use already, so a plan's maximum does not apply. */
export class Importer {
  readonly #context: KeyContext;
  readonly #transactions: Transactions;

  constructor(context: KeyContext, transactions: Transactions) {
    this.#context = context;
    this.#transactions = transactions;
  }

  /** One outcome for each row. A row that is rejected stops no other. */
  async run(manager: Manager, job: Import): Promise<{ rows: RowOutcome[]; createdTenants: string[] }> {
    const scheme: Scheme = {
      format: job.format,
      secret: job.secret === undefined ? undefined : bytesOf('secret', job.secret, job.secret_encoding),
      checksumLength: job.format === 'prefixed' ? job.checksum_length : undefined,
    };
    const run: Run = { manager, job, outcomes: [], createdTenants: new Set() };
    const { outcomes } = run;
    const read = await inSlices(
      mapSteps(job.rows, (row, at) => {
        try {
          return this.#read(job, row, at);
        } catch (error) {
          outcomes[at] = rejection(error);
          return undefined;
        }
      }),
    );
    let pending = read.filter((candidate) => candidate !== undefined);
    const { vault, settings } = this.#context;
    if (pending.length > 0)
      await this.#transact(run, IMPORT_FORMATS, (transaction) =>
        addScheme(transaction, vault, settings.retiredPeppers, scheme),
      );
    // Where the first row for a key is rejected, the next one has its turn.
    while (pending.length > 0) {
      const firsts = new Map<string, Candidate>();
      for (const candidate of pending) if (!firsts.has(candidate.locator)) firsts.set(candidate.locator, candidate);
      await this.#takeAll(run, [...firsts.values()]);
      pending = pending.filter((candidate) => {
        const first = firsts.get(candidate.locator) as Candidate;
        if (first === candidate || outcomes[first.at]?.outcome === 'refused') return first !== candidate;
        outcomes[candidate.at] = repeatOf(candidate, first.row.tenant, first.proof);
        return false;
      });
    }
    const rows = outcomes.map((each) =>
      job.dry_run && each.outcome === 'imported' ? { outcome: each.outcome } : each,
    );
    return { rows, createdTenants: [...run.createdTenants] };
  }

  #transact(
    { manager, job }: Run,
    anchor: string,
    work: (transaction: Transaction) => Promise<void>,
  ): Promise<unknown> {
    return this.#transactions.transact(manager.author, anchor, async (transaction) => {
      await work(transaction);
      if (job.dry_run) transaction.writes.length = 0;
    });
  }

  async #takeAll(run: Run, all: readonly Candidate[]): Promise<void> {
    const { manager, job, outcomes } = run;
    for (const tenant of new Set(all.map(({ row }) => row.tenant))) {
      const candidates = all.filter(({ row }) => row.tenant === tenant);
      while (candidates.length > 0) {
        const batch = candidates.splice(0, ROWS_PER_COMMIT);
        let isNew = false;
        await this.#transact(run, tenantName(tenant), async (transaction) => {
          isNew = job.create_tenants && !(await transaction.read(tenantName(tenant)));
          if (isNew) await addTenant(transaction, { id: tenant });
          const results = await Promise.all(
            batch.map((each) => this.#take(transaction, manager, each).catch(rejection)),
          );
          for (const [place, { at }] of batch.entries()) outcomes[at] = results[place] as RowOutcome;
          const ids = results.flatMap((result) => (result.outcome === 'imported' ? [result.id] : []));
          if (ids.length > 0)
            return transaction.audit({ action: 'key.import', object: job.format, tenant, detail: { ids } });
          // No tenant is made for rows that are all rejected.
          isNew = false;
          transaction.writes.length = 0;
        });
        if (isNew) run.createdTenants.add(tenant);
      }
    }
  }

  #read({ format, salt_encoding }: Import, written: unknown, at: number): Candidate {
    const row = validate(importRowSchema, written, 'invalid_request');
    const missing = NEEDED_FIELDS[format].find((field) => row[field] === undefined);
    if (missing) throw new ConclaveError('invalid_request', `${missing}: the format ${format} needs it`);
    const prefix = bare(row.prefix);
    const start = (format === 'id-secret' ? row.key_id : prefix)?.split('_')[0];
    if (start !== undefined && this.#context.plans.isPrefix(start)) {
      throw new ConclaveError('invalid_request', `prefix: native keys start with ${start}`);
    }
    const salt = format === 'salted' ? bytesOf('salt', row.salt ?? '', salt_encoding).toString('base64') : undefined;
    const locator = locators.byImport(lookupOf(format, { prefix, id: row.key_id, digest: row.hash }));
    return { at, row, locator, proof: { kind: 'imported', format, digest: row.hash, salt } };
  }

  async #take(transaction: Transaction, manager: Manager, candidate: Candidate): Promise<RowOutcome> {
    const { row, proof, locator } = candidate;
    const [tenant, known] = await Promise.all([requireTenant(transaction, row.tenant), transaction.read(locator)]);
    if (known !== undefined) {
      const place = parseLocation(known);
      const stored = (await readKey(transaction, place))?.proof;
      return repeatOf(candidate, place.tenant, stored?.kind === 'imported' ? stored : proof, place.id);
    }
    const { tenant: _, hash, key_id, prefix = '', salt, last_four, status, created_at, expires_at, ...input } = row;
    const name = input.name ?? ['Imported', key_id?.replace(/\p{Cc}/gu, '').slice(0, 64)].join(' ').trim();
    const settings = { ...requestedSettings({ ...input, name }, transaction.now), expires_at: expires_at ?? undefined };
    const draft = await draftKey(this.#context, transaction, manager, tenant, settings);
    const key: KeyRecord = {
      ...draft,
      prefix,
      last_four,
      proof,
      status,
      created_at: created_at ?? draft.created_at,
      revoked_at: status === 'revoked' ? transaction.now : undefined,
    };
    saveKey(transaction, undefined, key);
    transaction.set(locator, locationOf(key));
    return { outcome: 'imported', id: key.id };
  }
}

/** `known` if the candidate is the same key as the earlier one, and otherwise an error. */
function repeatOf({ row, proof }: Candidate, tenant: string, earlier: ImportedProof, id?: string): RowOutcome {
  const refused = (error: string): RowOutcome => ({ outcome: 'refused', code: 'invalid_request', error });
  if (row.tenant !== tenant) return refused(`this key belongs to the tenant ${tenant}`);
  return proof.digest === earlier.digest ? { outcome: 'known', id } : refused('key_id: another key has it');
}
