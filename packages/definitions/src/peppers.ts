// Where the secret serves as the pepper, keys outlive a change of secret because the former pepper is kept, sealed under
// the new one. It is a definition, and so reaches every node, worker, snapshot and backup.
import { inOneStep, pepperIdOf, type Vault, validate } from '@conclave/core';
import { z } from 'zod';
import type { DefinitionFormat } from './format.ts';
import { idSchema } from './model/id.ts';
import type { FormerPepper } from './model/pepper.ts';
import type { Catalogue } from './replication/catalogue.ts';
import type { Definitions } from './replication/definitions.ts';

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

/** Stores these peppers under the current one, unless they are stored already. */
export async function keepFormerPeppers(definitions: Definitions, vault: Vault, ids: readonly string[]): Promise<void> {
  const { catalogue } = definitions;
  const successorOf = (id: string): string | undefined => pepperIdOf(catalogue.model(kind, id)?.sealed ?? '');
  const isReachable = (id: string): boolean => vault.configured.includes(successorOf(id) ?? '');
  // The holder of a former secret must never be able to open its successor.
  const due = ids.filter((id) => !isReachable(id) && successorOf(vault.configured[0] ?? '') !== id);
  if (due.length === 0) return;
  const edits = due.map((id) => ({ kind, id, document: { format: 1, id, sealed: vault.wrap(id) } }) as const);
  await definitions.edit({ source: 'api', edits }, { actor: 'secret change' });
}
