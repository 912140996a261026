// A tenant that reuses a deleted tenant's id has a generation: its creation time in Unix milliseconds. Totals and audit
// entries under that id from before then belong to the deleted tenant.
import type { Store } from './port.ts';

/** An index of the traffic store, with one member for each such tenant. */
export const TENANT_GENERATIONS = 'conclave.tenants.generations';

const MAX_RECENT = 1000;

export const generationMember = (tenant: string, generation: number): string =>
  `${String(generation).padStart(15, '0')} ${tenant}`;

/** The newest generations, by tenant. */
export async function readRecentGenerations(store: Store): Promise<Map<string, number>> {
  const members = await store.page(TENANT_GENERATIONS, { limit: MAX_RECENT, reverse: true });
  return new Map(members.map((member) => [member.slice(member.indexOf(' ') + 1), Number.parseInt(member, 10)]));
}
