// The list of keys, under any filters and a search together.
import { ConclaveError } from '@conclave/core';
import { settleExpired } from '../native/expiry.ts';
import { type KeyQuery, scanOfKeys } from '../native/listing.ts';
import { type Manager, seesTenant } from '../native/manager.ts';
import type { KeyRecord } from '../native/record.ts';
import { tenantName } from '../storage/names.ts';
import { badCursor, fromCursor, type Page, toCursor } from '../storage/pages.ts';
import { RecordCache } from '../storage/record-cache.ts';
import { newBudget, scanPage } from '../storage/scan.ts';
import { parseTenant } from '../storage/tenants.ts';
import { apiIdentityOf, holding, type KeyTest, opening } from './dependence.ts';
import type { SearchDeps } from './deps.ts';
import { type KeySource, keySourcesOf } from './key-sources.ts';
import { type Hit, readSearch } from './search.ts';
import { SearchText } from './text.ts';

export interface KeyListQuery extends Omit<KeyQuery, 'owners'> {
  readonly owner?: string;
  readonly api?: string;
  readonly plan?: string;
  readonly search: string;
}

export interface KeyList extends Page<KeyRecord> {
  /** The search's safe form. */
  readonly search: string | null;
  readonly hits: readonly Hit[];
}

type Range = Omit<KeyQuery, 'limit' | 'cursor'>;

/** Every filter but the status. */
async function filterOf(deps: SearchDeps, query: KeyListQuery): Promise<KeyTest> {
  const { tenant, owner, name, expiresBefore, api, plan } = query;
  const start = new SearchText(name ?? '');
  const opens = api === undefined ? undefined : opening(deps.context, [await apiIdentityOf(deps, api)]);
  const holds = plan === undefined ? undefined : holding([plan]);
  return (key, itsTenant) =>
    (tenant === undefined || key.tenant === tenant) &&
    (owner === undefined || key.owner === owner) &&
    (!name || start.starts(key.name)) &&
    (expiresBefore === undefined || (key.expires_at ?? Infinity) < expiresBefore) &&
    (holds?.(key, itsTenant) ?? true) &&
    (opens?.(key, itsTenant) ?? true);
}

/** Only the index of one tenant lists keys by owner. */
function rangeOf(manager: Manager, query: KeyListQuery, within: KeySource['range'] = {}): Range {
  const tenant = within.tenant ?? query.tenant;
  const wanted = within.owners ?? (query.owner === undefined ? undefined : [query.owner]);
  const owners = wanted?.filter((owner) => manager.owners?.includes(owner) ?? true) ?? manager.owners;
  const { statuses, expiresBefore } = query;
  return {
    tenant,
    owners: tenant === undefined ? undefined : owners,
    statuses,
    expiresBefore,
    name: within.name ?? query.name,
  };
}

/** The cursor of a search says which source it is in. */
function placeIn(cursor: string | undefined): [source: number, cursor: string | undefined] {
  const [, source, inner] = /^(\d{1,4}) ([\w-]*)$/.exec(fromCursor(cursor) ?? '0 ') ?? [];
  if (source === undefined) throw badCursor();
  return [Number(source), inner || undefined];
}

export async function listKeys(deps: SearchDeps, manager: Manager, asked: KeyListQuery): Promise<KeyList> {
  const { store } = deps.context;
  const query = { ...asked, tenant: asked.tenant ?? manager.tenant };
  const { tenant, limit } = query;
  if (tenant !== undefined && !seesTenant(manager, tenant)) throw new ConclaveError('tenant_not_found', tenant);
  await settleExpired(deps.transactions, tenant);
  const [fits, { hits, words, safeForm }] = await Promise.all([
    filterOf(deps, query),
    readSearch(deps, manager, query.search),
  ]);
  const tenants = new RecordCache(store, parseTenant);
  const accepting = (test: KeyTest) => (key: KeyRecord) => {
    const itsTenant = tenants.get(tenantName(key.tenant)) ?? { format: 1, id: key.tenant, name: '', created_at: 0 };
    return fits(key, itsTenant) && test(key, itsTenant);
  };
  if (query.search === '') {
    const scan = scanOfKeys(store, rangeOf(manager, query), (query.api ?? query.plan) ? tenants : undefined);
    return {
      ...(await scanPage(
        scan,
        accepting(() => true),
        query,
      )),
      search: null,
      hits,
    };
  }

  const named = hits.flatMap(({ key }) => key ?? []);
  await tenants.load(named.map((key) => tenantName(key.tenant)));
  const items = named.filter(accepting(() => true));
  const found = await keySourcesOf(deps, manager, tenant, words);
  const isNamed = found.some((source) => source.isNamed);
  // One order by expiry needs one scan.
  const merged: KeySource = { range: {}, has: (key, itsTenant) => found.some(({ has }) => has(key, itsTenant)) };
  const sources = query.expiresBefore !== undefined && found.length > 0 ? [merged] : found;
  const budget = newBudget();
  let [at, cursor] = placeIn(query.cursor);
  for (; at < sources.length && budget.left > 0; [at, cursor] = [at + 1, undefined]) {
    const [{ range, has }, earlier] = [sources[at] as KeySource, sources.slice(0, at)];
    const isNew: KeyTest = (key, itsTenant) => has(key, itsTenant) && !earlier.some((each) => each.has(key, itsTenant));
    const scan = scanOfKeys(store, rangeOf(manager, query, range), tenants);
    const page = await scanPage(scan, accepting(isNew), { limit: limit - items.length, cursor }, budget);
    items.push(...page.items);
    cursor = page.next_cursor ?? undefined;
    if (cursor !== undefined) break;
  }
  return {
    items,
    next_cursor: at < sources.length ? toCursor(`${at} ${cursor ?? ''}`) : null,
    search: safeForm(isNamed || items.length > named.length),
    hits,
  };
}
