// A list that the server pages and searches. Its page and its search are in the URL.
import type { Page } from '@conclave/admin/views';
import { useEffect, useRef, useState } from 'preact/hooks';
import { call, withQuery } from './api.ts';
import { filterBy, setQuery, useHashRoute } from './hash-route.ts';
import { type Loaded, useRead } from './load.ts';

const PAGE_SIZE = 25;
/** Under a narrow filter the server scans a bounded part for each request. A page is filled from this many. */
const MAX_REQUESTS = 12;
const TYPING_MS = 200;

export interface Paging {
  readonly number: number;
  readonly first: (() => void) | undefined;
  readonly previous: (() => void) | undefined;
  readonly next: (() => void) | undefined;
}

export interface Search {
  /** What the box holds. */
  readonly typed: string;
  /** What the list is narrowed by. */
  readonly text: string;
  type(text: string): void;
}

/** `search` is the server's word on what may stand for the search in a URL. */
type Searched<Item> = Page<Item> & { readonly search?: string | null };

export interface List<Item, Extra = unknown> extends Loaded<Page<Item> & Extra> {
  readonly paging: Paging;
  readonly search: Search;
}

async function readPage<Item>(path: string, cursor: string | undefined, search: string): Promise<Searched<Item>> {
  const read = (limit: number, from?: string): Promise<Searched<Item>> =>
    call('GET', withQuery(path, { limit, cursor: from }), undefined, { search });
  let page = await read(PAGE_SIZE, cursor);
  for (let sent = 1; sent < MAX_REQUESTS && page.next_cursor && page.items.length < PAGE_SIZE; sent++) {
    const more = await read(PAGE_SIZE - page.items.length, page.next_cursor);
    page = { ...page, ...more, items: [...page.items, ...more.items], search: page.search ?? more.search };
  }
  return page;
}

function useSearch(): Search {
  const { query, visit } = useHashRoute();
  const fromUrl = { visit, typed: query.search ?? '', text: query.search ?? '' };
  const [own, setOwn] = useState(fromUrl);
  if (own.visit !== visit) setOwn(fromUrl);
  const { typed, text } = own.visit === visit ? own : fromUrl;
  useEffect(() => {
    if (typed.trim() === text) return;
    const timer = setTimeout(() => {
      setOwn((now) => ({ ...now, text: typed.trim() }));
      filterBy({ search: undefined });
    }, TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed, text]);
  return { typed, text, type: (next) => setOwn((now) => ({ ...now, typed: next })) };
}

/** The cursors of the earlier pages are in the history's state, which a reload keeps and a shared link lacks. */
function pagingOf(cursor: string | undefined, page: string | undefined, nextCursor: string | null | undefined): Paging {
  const number = cursor ? Math.max(2, Math.floor(Number(page)) || 2) : 1;
  const trail: readonly string[] = cursor ? (history.state?.trail ?? []) : [];
  const turnTo = (to: number, from: string | undefined, earlier: readonly string[]) => (): void =>
    setQuery({ cursor: from, page: from && String(to) }, { trail: earlier });
  const first = cursor ? turnTo(1, undefined, []) : undefined;
  return {
    number,
    first: number > 2 ? first : undefined,
    previous:
      number === 2 ? first : trail.length > 0 ? turnTo(number - 1, trail.at(-1), trail.slice(0, -1)) : undefined,
    next: nextCursor ? turnTo(number + 1, nextCursor, cursor ? [...trail, cursor] : []) : undefined,
  };
}

/** Loads one page at a time, so a long list costs no more than a short one. A view has one such list at most. */
export function useList<Item, Extra = unknown>(path: string | undefined): List<Item, Extra> {
  const { cursor, page } = useHashRoute().query;
  const search = useSearch();
  const key = path && JSON.stringify([path, cursor, search.text]);
  const loaded = useRead(key, () => readPage<Item>(path ?? '', cursor, search.text));
  const data = loaded.isPending ? undefined : loaded.data;
  const latest = useRef(search.text);
  latest.current = search.text;
  useEffect(() => {
    if (data?.search && latest.current === search.text && search.text) setQuery({ search: data.search });
  }, [data]);
  return { ...(loaded as Loaded<Page<Item> & Extra>), search, paging: pagingOf(cursor, page, data?.next_cursor) };
}
