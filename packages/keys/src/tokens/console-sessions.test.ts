import { Vault } from '@conclave/core';
import { expect, it } from 'vitest';
import { ownStore } from '../../../tyk/src/keys/keys.fixture.ts';
import { Transactions } from '../storage/transactions.ts';
import { ConsoleSessions } from './console-sessions.ts';

it('takes a session of release 0.1 only on the store that saw it begin', async () => {
  const vault = new Vault({ peppers: [], secret: 'secret' });
  const transactions = new Transactions(ownStore(), vault, async () => {});
  const sessions = new ConsoleSessions({
    transactions,
    vault,
    secrets: ['secret'],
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

it("keeps a token's session beyond its secret, but none that the holder of that secret has altered", async () => {
  const transactions = new Transactions(ownStore(), new Vault({ peppers: [], secret: 'secret' }), async () => {});
  const vault = new Vault({ peppers: [], secret: 'old' });
  const under = (...secrets) => new ConsoleSessions({ transactions, vault, secrets, lifetimeMs: 60_000 });
  const [ofViewer, cookie] = under('old').issue('viewer');
  await under('old').start({ actor: 'token:viewer' }, ofViewer, undefined, []);
  const after = under('new');
  expect(await after.isInForce(after.open(cookie))).toBe(true);

  const forged = (patch) =>
    `v1.a.b.${vault.seal('console session, unbound', JSON.stringify({ ...ofViewer, ...patch }))}`;
  expect(after.open(forged({ token: undefined }))).toBeUndefined();
  for (const patch of [{ token: 'admin' }, { expires_at: ofViewer.expires_at + 1 }, { id: 'x', recorded: undefined }])
    expect(await after.genuine([after.open(forged(patch))])).toEqual([]);
});
