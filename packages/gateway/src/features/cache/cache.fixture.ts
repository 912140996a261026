import { until } from '../../../../../test/support/wait.js';
import { serve } from '../../harness.fixture.ts';

/**
 * An API with a cache. Its upstream responds with the number of the request and with the headers in its query, unless
 * `rig.respond` is set. `rig.seen` has the requests that it got.
 */
export async function caching(cache = true, api = {}, options = {}) {
  const rig = { seen: [], respond: undefined };
  const usual = ({ url }, response, count) => {
    const { status = 200, size = 0, ...headers } = Object.fromEntries(new URLSearchParams(url.split('?')[1]));
    response.writeHead(Number(status), headers).end(String(count).padEnd(size));
  };
  const upstream = (request, response) => {
    // The gateway's clock is the test's, which the upstream's `Date` would not follow.
    response.sendDate = false;
    (rig.respond ?? usual)(request, response, rig.seen.push(request));
  };
  const served = await serve({ ...api, features: { cache, ...api.features } }, { upstream, ...options });
  const { fetches } = served.deps.responseCache;
  return Object.assign(rig, served, {
    fetches,
    /** The number of the upstream's response that a request gets. */
    ask: async (line, sent) => Number((await served.send(line, sent)).body),
    /** Has the upstream keep its responses, for the test to give. */
    hold() {
      const held = [];
      rig.respond = (_request, response) => held.push(response);
      return held;
    },
    waiting: (count) => until(`${count} requests wait`, () => fetches.waiters === count),
    asked: (count) => until(`the upstream has ${count} requests`, () => rig.seen.length === count),
    idle: () => until('no fetch is running', () => fetches.running === 0),
  });
}

export const controlled = (control, more = '') => `GET /shop/a?cache-control=${control}${more}`;
