// Each filter is a range of an index, so a page costs the same however many keys there are.
// A member is `<status> <owner or *> <order> <position>`.

import type { Store } from '@conclave/store';
import { ALL_KEYS, ofTenant, tenantName } from '../storage/names.ts';
import { fromCursor, type Page, type Paging, pageOf } from '../storage/pages.ts';
import type { RecordCache } from '../storage/record-cache.ts';
import type { Scan } from '../storage/scan.ts';
import type { Tenant } from '../storage/tenants.ts';
import { type KeyRecord, type KeyStatus, parseKey } from './record.ts';

const ANY_OWNER = '*';
/** Below every character of a name. */
const SEPARATOR = '\u0001';

/** Newest first, by name, or soonest to expire first. */
type Order = 'made' | 'name' | 'ends';

export interface KeyQuery extends Paging {
  /** Undefined stands for all. */
  readonly tenant: string | undefined;
  readonly owners: readonly string[] | undefined;
  readonly statuses: readonly KeyStatus[];
  /** The start of a name, in any letter case. */
  readonly name?: string;
  /** Only keys that expire before this time, in that order. */
  readonly expiresBefore?: number;
}

export interface KeyAddress {
  readonly tenant: string;
  readonly id: string;
}

/** Times of equal length sort as text. */
export const sortable = (moment: number): string => Math.max(0, Math.floor(moment)).toString(36).padStart(10, '0');

/** Letter by letter, since a whole word's last sigma would be lowered differently from that of its start. */
export const folded = (name: string): string => [...name.normalize()].map((letter) => letter.toLowerCase()).join('');

export function positionOf(sortKey: string, { tenant, id }: KeyAddress): string {
  return [sortKey, id, tenant].join(SEPARATOR);
}

export function addressIn(position: string): KeyAddress {
  const [, id = '', tenant = ''] = position.split(SEPARATOR);
  return { id, tenant };
}

/** The members that list a key. The index of all tenants has none by owner. */
export function membersOf(key: KeyRecord | undefined, byOwner: boolean): string[] {
  if (!key) return [];
  const sortKeys: [Order, string][] = [
    ['made', sortable(key.created_at)],
    ['name', folded(key.name)],
  ];
  if (key.expires_at !== undefined) sortKeys.push(['ends', sortable(key.expires_at)]);
  const owners = byOwner && key.owner !== undefined ? [ANY_OWNER, key.owner] : [ANY_OWNER];
  return owners.flatMap((owner) =>
    sortKeys.map(([order, sortKey]) => `${key.status} ${owner} ${order} ${positionOf(sortKey, key)}`),
  );
}

/** In the store's order, which is that of the bytes. */
function merged(pages: readonly string[][], reverse: boolean): string[] {
  if (pages.filter(({ length }) => length > 0).length < 2) return pages.flat();
  const all = [...new Set(pages.flat())].map((position) => Buffer.from(position));
  return all.sort((a, b) => (reverse ? b.compare(a) : a.compare(b))).map(String);
}

async function pageOfPositions(store: Store, query: KeyQuery): Promise<Page<string>> {
  const { tenant, owners = [ANY_OWNER], statuses, name, expiresBefore, limit } = query;
  const order: Order = expiresBefore !== undefined ? 'ends' : name ? 'name' : 'made';
  const reverse = order === 'made';
  const after = fromCursor(query.cursor);
  const index = tenant === undefined ? ALL_KEYS : ofTenant.keys(tenant);
  const ranges = statuses.flatMap((status) => owners.map((owner) => `${status} ${owner} ${order} `));
  const pages = ranges.map(async (range) => {
    const prefix = order === 'name' ? range + folded(name ?? '') : range;
    const members = await store.page(index, { prefix, after: after && range + after, limit: limit + 1, reverse });
    return members.map((member) => member.slice(range.length));
  });
  const positions = merged(await Promise.all(pages), reverse).filter(
    (position) => expiresBefore === undefined || position < sortable(expiresBefore),
  );
  return pageOf(positions, limit);
}

export async function pageOfAddresses(store: Store, query: KeyQuery): Promise<Page<KeyAddress>> {
  const { items, next_cursor } = await pageOfPositions(store, query);
  return { items: items.map(addressIn), next_cursor };
}

/** With `tenants`, it also loads the tenant of each key that it reads. */
export function scanOfKeys(
  store: Store,
  range: Omit<KeyQuery, keyof Paging>,
  tenants?: RecordCache<Tenant>,
): Scan<KeyRecord> {
  return {
    positions: ({ limit, cursor }) => pageOfPositions(store, { ...range, limit, cursor }),
    async read(positions) {
      const addresses = positions.map(addressIn);
      const [entries] = await Promise.all([
        store.read(addresses.map(({ tenant, id }) => ofTenant.key(tenant, id))),
        tenants?.load(addresses.map(({ tenant }) => tenantName(tenant))),
      ]);
      const keys = entries.map((entry) => entry && parseKey(entry.value));
      return keys.map((key) => (key && range.statuses.includes(key.status) ? key : undefined));
    },
  };
}
