import { actorNameOf, type Definitions, MAX_DEFINITIONS } from '@conclave/definitions';
import { type SearchDeps, SearchText } from '@conclave/keys';
import { z } from 'zod';
import { type Route, route } from '../route.ts';
import { searchField, searchTextOf } from '../search-text.ts';
import { definitionPageSchemaOf } from './definition-pages.ts';

/** A name is read from the history, so a search reads no more than these for one request. */
const MAX_EXAMINED = 1000;

const KINDS = [
  { kind: 'api', plural: 'apis', title: 'Apis', nouns: 'APIs' },
  { kind: 'policy', plural: 'plans', title: 'Plans', nouns: 'plans' },
  { kind: 'plugin', plural: 'plugins', title: 'Plugins', nouns: 'plugins' },
] as const;

export const deletedDefinitionSchema = z.object({
  id: z.string(),
  name: z.string().nullable().describe('Null where its history is gone'),
  revision: z.int(),
  deleted_at: z.string(),
  actor: z.string(),
  actor_name: z.string().nullable(),
});

const query = z.object({
  limit: z.coerce.number().int().min(1).max(MAX_EXAMINED).default(50),
  cursor: z.coerce
    .number()
    .int()
    .min(0)
    .max(MAX_DEFINITIONS)
    .default(0)
    .meta({ type: ['string', 'integer'], description: 'The `next_cursor` of the page before' }),
  ...searchField,
});

export function deletedRoutes(definitions: Definitions, lastVersions: SearchDeps['deletedDefinitions']): Route[] {
  return KINDS.map(({ kind, plural, title, nouns }) =>
    route({
      method: 'GET',
      path: `/tyk/v1/deleted/${plural}`,
      operationId: `listDeleted${title}`,
      summary: `List the deleted ${nouns}, the latest first; a rollback brings one back`,
      query,
      response: definitionPageSchemaOf(deletedDefinitionSchema),
      async handle({ query: { limit, cursor }, request }) {
        const search = new SearchText(searchTextOf(request));
        const all = await definitions.deleted(kind);
        const items: z.output<typeof deletedDefinitionSchema>[] = [];
        let next = cursor;
        for (const { id, revision, updated_at, actor, named } of all.slice(cursor, cursor + MAX_EXAMINED)) {
          if (items.length === limit) break;
          next++;
          const name = kind === 'plugin' ? id : (await lastVersions.get(kind, id))?.name || null;
          if (search.text && !search.isIn(id, name)) continue;
          const actor_name = actorNameOf({ actor, named }) ?? null;
          items.push({ id, name, revision, deleted_at: updated_at, actor, actor_name });
        }
        const next_cursor = next < all.length ? String(next) : null;
        return { items, next_cursor, ...(search.text && { search: items.length > 0 ? search.text : null }) };
      },
    }),
  );
}
