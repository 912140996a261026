// Says what a deletion breaks. That goes to standard error, and never stops the command: scripts rely on both.
import type { Dependents } from '@conclave/admin';
import type { Client } from './client.ts';
import { Failure } from './failure.ts';
import { count, note } from './output.ts';

const NOUNS = { keys: 'key', tyk_keys: 'Tyk key', tenants: 'tenant', plans: 'plan', apis: 'API' } as const;

export interface Removed {
  readonly apis?: readonly string[];
  readonly plans?: readonly string[];
}

/** Undefined where nothing is removed, or the node cannot say. */
export async function dependentsOf(
  client: Client,
  { apis = [], plans = [] }: Removed,
): Promise<Dependents | undefined> {
  if (apis.length + plans.length === 0) return undefined;
  try {
    return await client.request('POST /tyk/v1/dependents', { body: { apis, plans }, retry: 'always' });
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    // A node of an earlier release lacks the route, and a caller who is denied is about to be told so.
    if (!error.code?.startsWith('admin_')) note(`Warning: cannot tell what depends on it: ${error.message}`);
    return undefined;
  }
}

export function noteDependents(dependents: Dependents | undefined, heading: string): void {
  if (!dependents) return;
  const lines = Object.entries(NOUNS).flatMap(([field, noun]) => {
    const { count: total, items } = dependents[field as keyof typeof NOUNS];
    const names = items.map(({ id, name }) => (name && name !== id ? `${name} (${id})` : id));
    const more = total > items.length ? `, and ${(total - items.length).toLocaleString('en')} more` : '';
    const left = field === 'keys' ? `, ${dependents.keys.left_with_nothing.toLocaleString('en')} left with no API` : '';
    return total > 0 ? [`  ${count(total, noun)}${left}: ${names.join(', ')}${more}`] : [];
  });
  if (dependents.partial) lines.push('  There were too many to examine, so there may be more.');
  for (const line of lines.length > 0 ? [`Warning: ${heading}`, ...lines] : []) note(line);
}
