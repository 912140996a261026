// Tenants that files and `apply` describe.
import {
  type Author,
  ConclaveError,
  changedFields,
  hasCode,
  inSlices,
  type JsonObject,
  type Steps,
} from '@conclave/core';
import {
  contentDigest,
  differencesOf,
  type EditSource,
  METERING_FORMAT,
  type TenantDocument,
  type TenantOutcome,
  type TenantWriter,
  usesMetering,
} from '@conclave/definitions';
import { parseVersioned } from '@conclave/store';
import type { KeyContext } from '../native/context.ts';
import { tenantIdField } from '../storage/fields.ts';
import { ofTenant, tenantName } from '../storage/names.ts';
import { patched } from '../storage/patch.ts';
import { parseTenant, saveTenant, type Tenant } from '../storage/tenants.ts';
import type { Transaction } from '../storage/transaction.ts';
import type { Transactions } from '../storage/transactions.ts';
import { type NewTenant, tenantEditSchema } from './fields.ts';
import { SPREAD_FORMAT, withSpread } from './spread.ts';
import { addTenant } from './tenants.ts';

type Change = TenantOutcome['changes'][number];

/** The digests of the contents that files have had for one tenant. */
interface Seen {
  readonly format: 1;
  readonly digests: readonly string[];
}

const DIGESTS_KEPT = 64;
const AT_ONCE = 32;
/** A tenant that an operator has shut out must not come back in because its file is silent on that. A spread is final. */
const {
  disabled: _,
  spread: __,
  ...REMOVED
} = Object.fromEntries(Object.keys(tenantEditSchema.shape).map((name) => [name, null]));

const asDeclared = (before: Tenant, input: NewTenant, now: number): Tenant =>
  withSpread(before, patched(before, { ...REMOVED, name: input.id, ...input }), now, 'invalid_definition');

export class DeclaredTenants implements TenantWriter {
  readonly #context: KeyContext;
  readonly #transactions: Transactions;
  readonly #read: (document: JsonObject) => Steps<NewTenant>;
  readonly #requireFormat: (format: string) => Promise<void>;

  /** `read` throws `invalid_definition`, and `requireFormat` throws `format_not_supported`. */
  constructor(
    context: KeyContext,
    transactions: Transactions,
    read: (document: JsonObject) => Steps<NewTenant>,
    requireFormat: (format: string) => Promise<void>,
  ) {
    this.#requireFormat = requireFormat;
    this.#context = context;
    this.#transactions = transactions;
    this.#read = read;
  }

  preview(tenants: readonly TenantDocument[], hasPlan: (id: string) => boolean): Promise<TenantOutcome> {
    return this.#each(tenants, async ({ id, document }) => {
      const input = await this.#inputOf(document, hasPlan);
      const [entry] = await this.#context.store.read([tenantName(id)]);
      if (!entry) return { kind: 'tenant', id, action: 'added' };
      const before = parseTenant(entry.value);
      const after = asDeclared(before, input, this.#context.store.now());
      const differences = differencesOf({ ...before, spread_at: 0 }, { ...after, spread_at: 0 });
      return differences.length > 0 ? { kind: 'tenant', id, action: 'modified', differences } : undefined;
    });
  }

  write(tenants: readonly TenantDocument[], source: EditSource, author: Author): Promise<TenantOutcome> {
    const hasPlan = (id: string): boolean => this.#context.plans.policyOf(id) !== undefined;
    return this.#each(tenants, async ({ id, document }) => {
      const { result } = await this.#transactions.transact(author, tenantName(id), async (transaction) => {
        const isSeen = source !== 'apply' && (await noteSeen(transaction, id, contentDigest(document)));
        return isSeen && source === 'start' ? undefined : upsert(transaction, await this.#inputOf(document, hasPlan));
      });
      return result && { kind: 'tenant', id, action: result };
    });
  }

  async #inputOf(document: JsonObject, hasPlan: (id: string) => boolean): Promise<NewTenant> {
    const input = await inSlices(this.#read(document));
    if (input.plan && !hasPlan(input.plan))
      throw new ConclaveError('invalid_definition', `plan: there is no plan ${input.plan}`);
    if (usesMetering(input)) await this.#requireFormat(METERING_FORMAT);
    if (input.spread) await this.#requireFormat(SPREAD_FORMAT);
    return input;
  }

  async #each(
    tenants: readonly TenantDocument[],
    work: (tenant: TenantDocument) => Promise<Change | undefined>,
  ): Promise<TenantOutcome> {
    const changes: Change[] = [];
    const refusals: TenantOutcome['refusals'][number][] = [];
    for (let start = 0; start < tenants.length; start += AT_ONCE) {
      const some = tenants.slice(start, start + AT_ONCE);
      for (const [at, result] of (await Promise.allSettled(some.map(work))).entries()) {
        const { reason } = result as { reason?: unknown };
        if (result.status === 'fulfilled') changes.push(...(result.value ? [result.value] : []));
        else if (!hasCode(reason, 'invalid_definition', 'format_not_supported')) throw reason;
        else refusals.push({ kind: 'tenant', id: some[at]?.id ?? '', code: reason.code, detail: reason.detail });
      }
    }
    return { changes, refusals };
  }
}

/** Returns whether it had been noted before. The record outlasts the tenant, so that an old file revives none. */
async function noteSeen(transaction: Transaction, id: string, digest: string): Promise<boolean> {
  if (!tenantIdField.safeParse(id).success) return false;
  const name = ofTenant.files(id);
  const text = await transaction.read(name);
  const { digests } = text === undefined ? { digests: [] } : parseVersioned<Seen>(text, 1, name);
  if ((digests as string[]).includes(digest)) return true;
  transaction.set(
    name,
    JSON.stringify({ format: 1, digests: [...digests, digest].slice(-DIGESTS_KEPT) } satisfies Seen),
  );
  return false;
}

async function upsert(transaction: Transaction, input: NewTenant): Promise<Change['action'] | undefined> {
  const { id } = input;
  const text = await transaction.read(tenantName(id));
  if (text === undefined) return addTenant(transaction, input).then(() => 'added');
  const before = parseTenant(text);
  const tenant = asDeclared(before, input, transaction.now);
  const changed = changedFields(before, tenant);
  if (changed.length === 0) return undefined;
  saveTenant(transaction, id, before, tenant);
  transaction.audit({ action: 'tenant.edit', object: id, tenant: id, detail: { changed } });
  return 'modified';
}
