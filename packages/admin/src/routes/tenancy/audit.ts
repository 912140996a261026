import { ConclaveError } from '@conclave/core';
import {
  type AuditLog,
  momentField,
  type PepperReport,
  pagingFields,
  readSearch,
  type SearchDeps,
} from '@conclave/keys';
import type { AuditEntry } from '@conclave/store';
import { z } from 'zod';
import { actionTest } from '../../audit/attempts.ts';
import { EntryViews, entrySchema } from '../../audit/entries.ts';
import { querySwitch, type Route, route } from '../../route.ts';
import { searchField, searchTextOf } from '../../search-text.ts';
import { includeDeletedField, managerOf, searchedPageOf } from './common.ts';

const text = z.string().max(256).optional();

/** A date stands for the given time on that day, in UTC. */
const momentOrDate = (time: string) =>
  z
    .string()
    .transform((written) => (/^\d{4}-\d\d-\d\d$/.test(written) ? `${written}T${time}Z` : written))
    .pipe(momentField)
    .optional();

const auditQuery = z.object({
  tenant: text,
  ...includeDeletedField,
  actor: text.describe('`secret`, `token:<id>`, `user:<id>` or `key:<id>`'),
  action: text.describe('Such as `key.revoke`, or a kind such as `plan`, or a verb such as `revoke`'),
  include_attempts: querySwitch.describe('`action` also finds denied attempts at it, as it does with `outcome=denied`'),
  object: text.describe('The id of a key, tenant, owner, token or definition'),
  outcome: z.enum(['done', 'denied']).optional(),
  since: momentOrDate('00:00:00').describe('A time, or a date in UTC'),
  until: momentOrDate('23:59:59.999').describe('A time, or a date in UTC, all of which counts'),
  ...searchField,
  ...pagingFields,
});

const peppersSchema = z.object({
  items: z.array(z.object({ id: z.string(), state: z.enum(['writes', 'reads', 'retired', 'missing']), uses: z.int() })),
});

export function auditRoutes(log: AuditLog, deps: SearchDeps, reportPeppers: () => Promise<PepperReport>): Route[] {
  return [
    route({
      method: 'GET',
      path: '/tyk/v1/audit',
      operationId: 'listAuditEntries',
      summary:
        'Read the audit log, the newest first; under a narrow filter a page may be short and still have a cursor',
      tenantAware: true,
      query: auditQuery,
      response: searchedPageOf(entrySchema),
      errors: ['tenant_not_found'],
      async handle(call) {
        const { query, principal } = call;
        const tenant = query.tenant || principal.tenant;
        if (tenant !== (principal.tenant ?? tenant)) throw new ConclaveError('tenant_not_found', tenant);
        const includeDeleted = query.include_deleted && principal.tenant === undefined;
        const searched = searchTextOf(call.request);
        const search = await readSearch(deps, managerOf(call), searched);
        const views = new EntryViews(deps, managerOf(call));
        await views.findImported(search);
        const hasAction = query.action
          ? actionTest(query.action, query.include_attempts || query.outcome === 'denied')
          : () => true;
        // What is stored depends on other tenants' objects, so a tenant's filter goes by what it is shown.
        const shownObject = principal.tenant === undefined ? undefined : query.object;
        const accepts = (entry: AuditEntry): boolean =>
          hasAction(entry) &&
          (shownObject === undefined || views.view(entry).object === shownObject) &&
          (!searched || views.hasHit(search, entry) || views.hasWords(search, entry));
        const prepare =
          search.words.text || shownObject !== undefined
            ? (entries: readonly AuditEntry[]) => views.load(entries.filter(hasAction))
            : undefined;
        const { items, next_cursor } = await log.page(
          {
            ...query,
            object: shownObject === undefined ? query.object : undefined,
            tenant,
            includeDeleted,
            accepts,
            prepare,
          },
          query,
        );
        await views.load(items);
        return {
          items: items.map((entry) => views.view(entry)),
          next_cursor,
          search: search.safeForm(items.some((entry) => views.hasWords(search, entry))),
        };
      },
    }),
    route({
      method: 'GET',
      path: '/tyk/v1/peppers',
      operationId: 'listPeppers',
      summary: "List this node's peppers and those in use, by id, with the number of stored secrets that need each",
      response: peppersSchema,
      handle: async () => ({ items: await reportPeppers() }),
    }),
  ];
}
