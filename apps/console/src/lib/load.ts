import type { ArgumentsOf, JsonRoute, OptionsOf, ResponseOf } from '@conclave/client';
import { useEffect, useState } from 'preact/hooks';
import { call, request } from './api.ts';
import { SharedState, useShared } from './shared-state.ts';

/** A frozen node must not delay the next poll, which a load balancer sends to another node. */
const POLL_TIMEOUT_MS = 5000;

export interface Loaded<Data> {
  /** The last response. It stays while the next loads, and when a later read of the same thing fails. */
  readonly data?: Data;
  readonly error?: Error;
  /** What is asked for has changed, and `data` is still the earlier response. */
  readonly isPending?: boolean;
  reload(): void;
}

const rounds = new SharedState(0);

/** Has everything on the screen read again, as after a write or a sign-in. */
export function reloadAll(): void {
  rounds.value++;
}

/** Runs `read` whenever `key` changes, and again `everyMs` after each result while the page is visible. */
export function useRead<Data>(key: string | undefined, read: () => Promise<Data>, everyMs?: number): Loaded<Data> {
  const [state, setState] = useState<{ key?: string; data?: Data; error?: Error }>({});
  const [ownRound, setOwnRound] = useState(0);
  const round = useShared(rounds) + ownRound;
  useEffect(() => {
    if (key === undefined) return setState({});
    let isCurrent = true;
    let timer: number | undefined;
    const pollLater = (): void => {
      if (everyMs) timer = window.setTimeout(() => (document.hidden ? pollLater() : poll()), everyMs);
    };
    const poll = async (): Promise<void> => {
      const news = await read().then(
        (data) => ({ data, error: undefined }),
        (error: Error) => ({ error }),
      );
      if (!isCurrent) return;
      setState((before) => ({ ...(before.key === key && before), key, ...news }));
      pollLater();
    };
    void poll();
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [key, everyMs, round]);
  const isPending = state.key !== key;
  const reload = (): void => setOwnRound((before) => before + 1);
  return {
    data: key === undefined ? undefined : state.data,
    error: isPending ? undefined : state.error,
    isPending,
    reload,
  };
}

/** Checked against the generated types. With `false` for the options, nothing is read. */
export function useGet<Line extends JsonRoute & `GET ${string}`>(
  line: Line,
  options: OptionsOf<Line> | false,
  everyMs?: number,
): Loaded<ResponseOf<Line>> {
  const given = [{ ...options, timeoutMs: everyMs && POLL_TIMEOUT_MS }] as ArgumentsOf<Line>;
  return useRead(options ? JSON.stringify([line, options]) : undefined, () => request(line, ...given), everyMs);
}

/** For a path that is known only at run time. Prefer `useGet`. */
export function useLoad<Data>(path: string | undefined, everyMs?: number): Loaded<Data> {
  const timeoutMs = everyMs && POLL_TIMEOUT_MS;
  return useRead(path, () => call<Data>('GET', path ?? '', undefined, { timeoutMs }), everyMs);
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
