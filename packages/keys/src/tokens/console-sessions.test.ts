import { Vault } from '@conclave/core';
import { expect, it } from 'vitest';
import { ownStore } from '../../../tyk/src/keys/keys.fixture.ts';
import { Transactions } from '../storage/transactions.ts';
import { ConsoleSessions } from './console-sessions.ts';

it('takes a session of release 0.1 only on the store that saw it begin', async () => {
  const transactions = new Transactions(ownStore(), async () => {});
  const sessions = new ConsoleSessions({
    transactions,
    vault: new Vault({ peppers: [], secret: 'secret' }),
    secret: 'secret',
    lifetimeMs: 60_000,
  });
  const old = (id) => ({ format: 1, id, expires_at: Date.now() + 60_000 });
  await transactions.transact({ actor: 'secret' }, 'any', async (transaction) =>
    transaction.audit({ action: 'session.sign_in', object: 'begun' }),
  );
  expect([await sessions.isInForce(old('begun')), await sessions.isInForce(old('lost'))]).toEqual([true, false]);
  await sessions.end({ actor: 'secret' }, old('begun'), undefined);
  expect(await sessions.isInForce(old('begun'))).toBe(false);
});
