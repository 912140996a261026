import type { Claim, Verdict } from '../port.ts';

export type Admit = (claims: readonly Claim[]) => Promise<Verdict[]>;

/** Sends the claims at these places once more. A failure is theirs alone, since the others have been charged. */
export async function admitAgain(
  admit: Admit,
  claims: readonly Claim[],
  verdicts: Verdict[],
  places: readonly number[],
): Promise<Verdict[]> {
  const given = await admit(places.map((at) => claims[at] as Claim)).catch((): Verdict[] => []);
  for (const [index, at] of places.entries()) verdicts[at] = given[index] ?? { outcome: 'unavailable' };
  return verdicts;
}
