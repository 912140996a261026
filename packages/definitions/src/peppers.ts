// Where the secret serves as the pepper, keys outlive a change of secret because the former pepper is kept, sealed under
// the new one. It is a definition, and so reaches every node, worker, snapshot and backup.
import { inOneStep, pepperIdOf, type Vault, validate } from '@conclave/core';
import { z } from 'zod';
import type { DefinitionFormat } from './format.ts';
import { idSchema } from './model/id.ts';
import type { FormerPepper } from './model/pepper.ts';
import type { Catalogue } from './replication/catalogue.ts';
import type { Definitions } from './replication/definitions.ts';
import type { Edit } from './replication/edits.ts';

const kind = 'pepper';
const schema = z.object({ format: z.literal(1), id: idSchema, sealed: z.string() });

export const pepperFormat: DefinitionFormat<FormerPepper> = {
  idField: 'id',
  detect: () => true,
  read: (document) => inOneStep(() => validate(schema, document, 'invalid_definition')),
  idOf: ({ id }) => id,
  withId: (document, id) => ({ ...document, id }),
};

/** Gives the vault each former pepper before anything that needs it is read. */
export function followFormerPeppers(catalogue: Catalogue, vault: Vault, retired: readonly string[]): void {
  const wrapped = new Map<string, string>();
  catalogue.on('pepper', ({ id, sealed }) => vault.unwrap(wrapped.set(id, sealed), retired));
}

/** Whether the pepper can leave the config, since the current one leads to it. */
export function isPepperKept(catalogue: Catalogue, vault: Vault, id: string): boolean {
  const seen = new Set<string>();
  for (let at: string | undefined = id; at !== undefined && !seen.has(at); ) {
    seen.add(at);
    at = pepperIdOf(catalogue.model(kind, at)?.sealed ?? '');
    if (at === vault.configured[0]) return true;
  }
  return false;
}

/** Stores these peppers under the current one, unless they are kept already. */
export async function keepFormerPeppers(definitions: Definitions, vault: Vault, ids: readonly string[]): Promise<void> {
  const { catalogue } = definitions;
  const edits: Edit[] = ids
    .filter((id) => !isPepperKept(catalogue, vault, id))
    .map((id) => ({ kind, id, document: { format: 1, id, sealed: vault.wrap(id) } }));
  if (edits.length === 0) return;
  // After a change that was undone and is made again, the former secret must not go on opening the current pepper.
  const current = vault.configured[0] as string;
  if (catalogue.model(kind, current)) edits.push({ kind, id: current, document: null });
  await definitions.edit({ source: 'api', edits }, { actor: 'secret change' });
}
