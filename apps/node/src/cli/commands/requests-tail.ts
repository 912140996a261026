import { setTimeout as sleep } from 'node:timers/promises';
import type { RecentRequest } from '@conclave/admin';
import type { Client } from '../client.ts';
import { EXIT, Failure } from '../failure.ts';
import { dollars } from '../metering.ts';
import { count, note, say, textOf } from '../output.ts';

export type RequestQuery = Partial<
  Record<
    'api' | 'key' | 'tenant' | 'status' | 'reason' | 'address' | 'client_request_id' | 'from' | 'to',
    string | undefined
  >
>;

const POLL_MS = 500;
const PAGE = 1000;
/** Nodes store their requests at different moments, so each look goes back this far before the newest that it knows. */
const OVERLAP_MS = 5000;

function costOf({ model, tokens, cost_usd = 0 }: RecentRequest): string[] {
  return tokens === undefined ? [] : [textOf(model), count(tokens, 'token'), dollars(cost_usd)];
}

function lineOf(request: RecentRequest): string {
  const { time, request_id, status, method, path, key_id, total_ms, reason, target } = request;
  return [
    time,
    request_id,
    status,
    `${method} ${path}`,
    textOf(key_id),
    `${total_ms.toFixed(1)} ms`,
    textOf(reason ?? target),
    ...costOf(request),
  ].join('  ');
}

/** Prints the requests that end from now on, the oldest first. */
export async function tail(
  client: Client,
  query: RequestQuery,
  options: { json?: boolean; count?: number },
): Promise<void> {
  const look = (from?: string) => client.request('GET /tyk/v1/requests', { query: { ...query, from, limit: PAGE } });
  const timesOf = (items: readonly RecentRequest[]) =>
    items.map(({ request_id, time }) => [request_id, Date.parse(time)] as const);
  const { items: earlier, next_cursor: hasOlder } = await look();
  const seen = new Map(timesOf(earlier));
  /** What is older was there at the start, or has been skipped. */
  let floor = hasOlder ? Math.min(...seen.values()) + 1 : 0;
  let left = options.count ?? Infinity;
  let isCutOff = false;
  note(`Following the requests through ${client.url}`);
  for (;;) {
    await sleep(POLL_MS);
    floor = Math.max(floor, ...[...seen.values()].map((time) => time - OVERLAP_MS));
    for (const [id, time] of seen) if (time < floor) seen.delete(id);
    const page = await look(new Date(floor).toJSON()).catch((error: unknown) => {
      if (!(error instanceof Failure) || error.exitCode !== EXIT.unreachable) throw error;
      if (!isCutOff) note(`No node can answer (${error.message}); trying again`);
    });
    isCutOff = !page;
    if (!page) continue;
    const fresh = page.items.filter(({ request_id }) => !seen.has(request_id)).reverse();
    if (page.next_cursor && fresh.length === page.items.length)
      note('Some requests were skipped; a filter would show fewer');
    if (page.next_cursor) floor = Math.max(floor, Date.parse(page.items.at(-1)?.time ?? '') || 0);
    for (const [id, time] of timesOf(fresh)) seen.set(id, time);
    for (const request of fresh) {
      say(options.json ? JSON.stringify(request) : lineOf(request));
      if (--left === 0) return;
    }
  }
}
