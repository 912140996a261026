// The gateway rejects an expired key by the clock. This file updates records, counts and listings to match, and emits
// `KeyExpiring`.
import type { EventDraft } from '@conclave/core';
import { PartialCommitError } from '@conclave/store';
import { ofTenant, PENDING_EXPIRY_EVENTS, tenantName } from '../storage/names.ts';
import type { Transactions } from '../storage/transactions.ts';
import { addressIn, pageOfAddresses, sortable } from './listing.ts';
import { parseKey, statusOf } from './record.ts';
import { auditActionOf, readKey, saveKey } from './repository.ts';

const AT_ONCE = 100;
/** Beyond this, the master's next rounds do the rest. */
const MAX_ROUNDS = 10;
const AUTHOR = { actor: 'expiry' };

/** Marks the keys of one tenant, or of all, whose time is up. */
export async function settleExpired(transactions: Transactions, tenant: string | undefined): Promise<void> {
  const query = { tenant, owners: undefined, statuses: ['active'], limit: AT_ONCE } as const;
  let cursor: string | undefined;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const due = await pageOfAddresses(transactions.store, {
      ...query,
      cursor,
      expiresBefore: transactions.store.now() + 1,
    });
    for (const id of new Set(due.items.map((address) => address.tenant))) {
      const addresses = due.items.filter((address) => address.tenant === id);
      await transactions
        .transact(AUTHOR, tenantName(id), async (transaction) => {
          for (const key of await Promise.all(addresses.map((address) => readKey(transaction, address)))) {
            if (key?.status !== 'active' || statusOf(key, transaction.now) === 'active') continue;
            transaction.audit(auditActionOf('expire', saveKey(transaction, key, key)));
          }
        })
        .catch((error: unknown) => {
          // The keys are marked, and the request that triggered this clean-up must not fail because of it.
          if (!(error instanceof PartialCommitError)) throw error;
        });
    }
    if (due.next_cursor === null) return;
    cursor = due.next_cursor;
  }
}

/** `emit` must drop a repeat of an event's name, since a master may die between emitting and updating the index. */
export async function emitExpiryEvents(
  { store }: Transactions,
  noticeMs: number,
  emit: (name: string, draft: EventDraft) => Promise<void>,
): Promise<void> {
  const horizon = sortable(store.now() + noticeMs + 1);
  const members = await store.page(PENDING_EXPIRY_EVENTS, { limit: AT_ONCE * MAX_ROUNDS });
  for (const member of members.filter((position) => position < horizon)) {
    const { tenant, id } = addressIn(member);
    const [entry] = await store.read([ofTenant.key(tenant, id)]);
    const key = entry && parseKey(entry.value);
    if (key?.expires_at !== undefined && member.startsWith(sortable(key.expires_at))) {
      const data = { key_id: id, tenant, owner: key.owner ?? null, name: key.name };
      const draft = { type: 'KeyExpiring', data: { ...data, expires_at: new Date(key.expires_at).toISOString() } };
      await emit(`KeyExpiring.${id}.${key.expires_at}`, draft);
    }
    await store.commit({ writes: [{ op: 'unindex', key: PENDING_EXPIRY_EVENTS, member }] });
  }
}
