import { performance } from 'node:perf_hooks';
import type { Store } from '@conclave/store';
import { emptyHistogram, observe } from './histogram.ts';
import type { MetricsSnapshot } from './snapshot.ts';

/** `store`, with the time of each call and its failures counted under `name`. */
export function timedStore(store: Store, name: string, { stores }: MetricsSnapshot): Store {
  const counts = { latency: emptyHistogram(), failures: 0 };
  stores[name] = counts;
  const countFailure = (): void => void counts.failures++;

  function timed<Result>(startedAt: number, call: Promise<Result>): Promise<Result> {
    call.then(() => observe(counts.latency, performance.now() - startedAt), countFailure);
    return call;
  }

  return {
    address: store.address,
    isSharded: store.isSharded,
    get deliversMessages() {
      return store.deliversMessages;
    },
    now: () => store.now(),
    read: (keys) => timed(performance.now(), store.read(keys)),
    has: (keys) => timed(performance.now(), store.has(keys)),
    page: (index, range) => timed(performance.now(), store.page(index, range)),
    readLog: (log, range) => timed(performance.now(), store.readLog(log, range)),
    commit: (commit) => timed(performance.now(), store.commit(commit)),
    admit: (claims) => timed(performance.now(), store.admit(claims)),
    scan: (prefix) => store.scan(prefix),
    publish: (channel, message) => store.publish(channel, message),
    subscribe: (channel, listener) => store.subscribe(channel, listener),
    beside: (anchor, key) => store.beside(anchor, key),
    connected: () => store.connected(),
    inspect: () => store.inspect(),
    close: () => store.close(),
  };
}
