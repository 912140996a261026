import type { Page } from '@conclave/admin/views';
import { useEffect, useState } from 'preact/hooks';
import { call, withQuery } from './api.ts';

const PAGE_SIZE = 25;
/** A frozen node must not delay the next poll, which a load balancer sends to another node. */
const POLL_TIMEOUT_MS = 5000;

export interface Loaded<Data> {
  /** The last response. It stays while the next loads, and when a later poll of the same path fails. */
  readonly data?: Data;
  readonly error?: Error;
  reload(): void;
}

/** Loads `path`, and again `everyMs` after each response while the page is visible. */
export function useLoad<Data>(path: string | undefined, everyMs?: number): Loaded<Data> {
  const [state, setState] = useState<{ path?: string; data?: Data; error?: Error }>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    if (path === undefined) return setState({});
    let isCurrent = true;
    let timer: number | undefined;
    const pollLater = (): void => {
      if (everyMs) timer = window.setTimeout(() => (document.hidden ? pollLater() : poll()), everyMs);
    };
    const poll = async (): Promise<void> => {
      const news = await call<Data>('GET', path, undefined, {}, everyMs && POLL_TIMEOUT_MS).then(
        (data) => ({ data, error: undefined }),
        (error: Error) => ({ error }),
      );
      if (!isCurrent) return;
      setState((before) => ({ ...(before.path === path && before), path, ...news }));
      pollLater();
    };
    void poll();
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [path, everyMs, round]);
  return { data: state.data, error: state.error, reload: () => setRound((before) => before + 1) };
}

export interface Paging {
  readonly number: number;
  readonly previous: (() => void) | undefined;
  readonly next: (() => void) | undefined;
}

/** Loads one page at a time, so a long list costs no more than a short one. A new path starts at its first page. */
export function usePages<Item>(path: string | undefined): Loaded<Page<Item>> & { readonly paging: Paging } {
  const [trail, setTrail] = useState({ path, cursors: [] as string[] });
  if (trail.path !== path) setTrail({ path, cursors: [] });
  const cursors = trail.path === path ? trail.cursors : [];
  const loaded = useLoad<Page<Item>>(path && withQuery(path, { limit: PAGE_SIZE, cursor: cursors.at(-1) }));
  const cursor = loaded.data?.next_cursor;
  const paging = {
    number: cursors.length + 1,
    previous: cursors.length > 0 ? () => setTrail({ path, cursors: cursors.slice(0, -1) }) : undefined,
    next: cursor ? () => setTrail({ path, cursors: [...new Set([...cursors, cursor])] }) : undefined,
  };
  return { ...loaded, paging };
}

/** Pages a list that is already loaded. */
export function useSlices<Item>(items: readonly Item[]): [readonly Item[], Paging] {
  const [wanted, setNumber] = useState(1);
  const last = Math.max(1, Math.ceil(items.length / PAGE_SIZE));
  const number = Math.min(wanted, last);
  const previous = number > 1 ? () => setNumber(number - 1) : undefined;
  const next = number < last ? () => setNumber(number + 1) : undefined;
  return [items.slice((number - 1) * PAGE_SIZE, number * PAGE_SIZE), { number, previous, next }];
}

/** `value`, once typing has paused. */
export function useSettled<Value>(value: Value, ms = 200): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), ms);
    return () => clearTimeout(timer);
  }, [value, ms]);
  return settled;
}
