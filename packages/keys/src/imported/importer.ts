import { ConclaveError, validate } from '@conclave/core';
import type { Ledger } from '../ledger/ledger.ts';
import { IMPORT_FORMATS, locators, tenantName } from '../ledger/names.ts';
import type { Transaction } from '../ledger/transaction.ts';
import type { KeyContext } from '../native/context.ts';
import { draftKey, wishedSettings } from '../native/creation.ts';
import type { Manager } from '../native/manager.ts';
import { type KeyRecord, parsePlace, placeOf } from '../native/record.ts';
import { readKey, saveKey } from '../native/shelf.ts';
import { requireTenant } from '../tenants/records.ts';
import { type Import, type ImportRow, importRowSchema } from './fields.ts';
import { type ImportedProof, lookupOf, type Scheme } from './formats.ts';
import { addScheme } from './schemes.ts';

const ROWS_PER_COMMIT = 100;
const NEEDED_FIELDS = {
  sha256: [],
  'hmac-sha256': [],
  salted: ['prefix', 'key_id', 'salt'],
  prefixed: ['prefix', 'key_id'],
  'id-secret': ['key_id'],
} as const;

/** `known`: an earlier import or row had it, even if it has been deleted since. */
export type RowOutcome =
  | { readonly outcome: 'imported' | 'known'; readonly id?: string }
  | { readonly outcome: 'refused'; readonly code: string; readonly error: string };

interface Candidate {
  readonly at: number;
  readonly row: ImportRow;
  readonly proof: ImportedProof;
  readonly locator: string;
}

function bytesOf(field: string, text: string, encoding: Import['salt_encoding']): Buffer {
  const form = { text: /^/, hex: /^([0-9a-f]{2})*$/i, base64: /^[\w+/-]*={0,2}$/ }[encoding];
  if (!form.test(text)) throw new ConclaveError('invalid_request', `${field}: expected ${encoding}`);
  return Buffer.from(text, encoding === 'text' ? 'utf8' : encoding);
}

function refusal(error: unknown): RowOutcome {
  if (!(error instanceof ConclaveError) || error.code === 'store_unavailable') throw error;
  return {
    outcome: 'refused',
    code: error.code,
    error: error.code === 'invalid_request' ? (error.detail ?? '') : error.message,
  };
}

/** Takes in the hashes of keys that another system made. They are in use already, so a plan's maximum stops none. */
export class Importer {
  readonly #context: KeyContext;
  readonly #ledger: Ledger;

  constructor(context: KeyContext, ledger: Ledger) {
    this.#context = context;
    this.#ledger = ledger;
  }

  /** One outcome for each row. A row that is refused stops no other. */
  async run(manager: Manager, job: Import): Promise<RowOutcome[]> {
    const scheme: Scheme = {
      format: job.format,
      secret: job.secret === undefined ? undefined : bytesOf('secret', job.secret, job.secret_encoding),
      checksumLength: job.format === 'prefixed' ? job.checksum_length : undefined,
    };
    const outcomes: RowOutcome[] = [];
    const byTenant = new Map<string, Candidate[]>();
    const firsts = new Map<string, Candidate>();
    for (const [at, row] of job.rows.entries()) {
      try {
        const candidate = this.#read(job, row, at);
        const first = firsts.get(candidate.locator);
        if (first) outcomes[at] = repeatOf(candidate, first.row.tenant, first.proof);
        else byTenant.set(candidate.row.tenant, [...(byTenant.get(candidate.row.tenant) ?? []), candidate]);
        firsts.set(candidate.locator, first ?? candidate);
      } catch (error) {
        outcomes[at] = refusal(error);
      }
    }
    const transact = async (anchor: string, work: (transaction: Transaction) => Promise<void>): Promise<unknown> =>
      this.#ledger.transact(manager.author, anchor, async (transaction) => {
        await work(transaction);
        if (job.dry_run) transaction.writes.length = 0;
      });
    const { vault, settings } = this.#context;
    if (firsts.size > 0)
      await transact(IMPORT_FORMATS, (transaction) => addScheme(transaction, vault, settings.retiredPeppers, scheme));
    for (const [tenant, candidates] of byTenant) {
      while (candidates.length > 0) {
        const batch = candidates.splice(0, ROWS_PER_COMMIT);
        await transact(tenantName(tenant), async (transaction) => {
          const results = await Promise.all(batch.map((each) => this.#take(transaction, manager, each).catch(refusal)));
          for (const [place, { at }] of batch.entries()) outcomes[at] = results[place] as RowOutcome;
          const ids = results.flatMap((result) => (result.outcome === 'imported' ? [result.id] : []));
          if (ids.length > 0) transaction.audit({ action: 'key.import', object: job.format, tenant, detail: { ids } });
        });
      }
    }
    return job.dry_run
      ? outcomes.map((each) => (each.outcome === 'imported' ? { outcome: 'imported' } : each))
      : outcomes;
  }

  #read({ format, salt_encoding }: Import, written: unknown, at: number): Candidate {
    const row = validate(importRowSchema, written, 'invalid_request');
    const missing = NEEDED_FIELDS[format].find((field) => row[field] === undefined);
    if (missing) throw new ConclaveError('invalid_request', `${missing}: the format ${format} needs it`);
    const prefix = row.prefix?.replace(/[_.]$/, '');
    const start = (format === 'id-secret' ? row.key_id : prefix)?.split('_')[0];
    if (start !== undefined && this.#context.offerings.isPrefix(start)) {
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
      const place = parsePlace(known);
      const stored = (await readKey(transaction, place))?.proof;
      return { ...repeatOf(candidate, place.tenant, stored?.kind === 'imported' ? stored : proof), id: place.id };
    }
    const { tenant: _, hash, key_id, prefix = '', salt, last_four, status, created_at, expires_at, ...wish } = row;
    const name = wish.name ?? ['Imported', key_id?.replace(/\p{Cc}/gu, '').slice(0, 64)].join(' ').trim();
    const settings = { ...wishedSettings({ ...wish, name }, transaction.now), expires_at: expires_at ?? undefined };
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
    transaction.set(locator, placeOf(key));
    return { outcome: 'imported', id: key.id };
  }
}

/** Throws unless the candidate is the very key that came before. */
function repeatOf({ row, proof }: Candidate, tenant: string, earlier: ImportedProof): { outcome: 'known' } {
  if (row.tenant !== tenant) throw new ConclaveError('invalid_request', `this key belongs to the tenant ${tenant}`);
  if (proof.digest !== earlier.digest) throw new ConclaveError('invalid_request', 'key_id: another key has it');
  return { outcome: 'known' };
}
