import { ConclaveError, pepperIdOf } from '@conclave/core';
import type { Catalogue } from '@conclave/definitions';
import type { KeyContext } from './native/context.ts';
import { readPepperUses } from './storage/peppers.ts';

/** Each pepper that this node has or that the store needs, with the number of secrets under it. */
export type PepperReport = { id: string; state: 'writes' | 'reads' | 'retired' | 'missing'; uses: number }[];

export async function reportPeppers(
  { store, vault, settings }: KeyContext,
  catalogue: Catalogue,
): Promise<PepperReport> {
  const uses = await readPepperUses(store);
  for (const { kind, id } of catalogue.records()) {
    const sealedKey = kind === 'certificate' ? catalogue.model(kind, id)?.sealedKey : undefined;
    const pepper = sealedKey && pepperIdOf(sealedKey);
    if (pepper) uses.set(pepper, (uses.get(pepper) ?? 0) + 1);
  }
  const stateOf = (id: string): PepperReport[number]['state'] => {
    if (vault.fingerprints.includes(id)) return id === vault.fingerprints[0] ? 'writes' : 'reads';
    return settings.retiredPeppers.includes(id) ? 'retired' : 'missing';
  };
  const inUse = [...uses].flatMap(([id, count]) => (count > 0 ? [id] : []));
  return [...new Set([...vault.fingerprints, ...inUse])].map((id) => ({
    id,
    state: stateOf(id),
    uses: uses.get(id) ?? 0,
  }));
}

/** Rejects a node that would break keys or certificates which are in the store. */
export function requirePeppers(report: PepperReport): void {
  const missing = report.find(({ state }) => state === 'missing');
  if (!missing) return;
  throw new ConclaveError(
    'pepper_missing',
    `${missing.uses} stored key(s) or certificate(s) need the pepper with the id ${missing.id}. ` +
      'If there are no `peppers` and `secret` has changed, start once with the last secret behind it, as ["new", "last"]. ' +
      'Otherwise put it back in `peppers`; if there were no peppers, the `secret` of that time is the pepper. ' +
      'To rotate, add the new pepper behind the old on every node, then move it to the front, and drop the old one ' +
      `once GET /tyk/v1/peppers shows no use of it. To give up what needs it, list "${missing.id}" in keys.retired_peppers`,
  );
}
