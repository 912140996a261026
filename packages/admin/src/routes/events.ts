import type { EventLog } from '@conclave/cluster';
import { ConclaveError, validate } from '@conclave/core';
import { z } from 'zod';
import { type Route, route } from '../route.ts';

const MAX_STREAMS = 256;
/** Under the idle timeout of common load balancers. */
const KEEP_ALIVE_MS = 15_000;

const eventId = z
  .string()
  .toUpperCase()
  .regex(/^[0-7][0-9A-HJKMNP-TV-Z]{25}$/, 'Last-Event-ID must be a ULID')
  .optional();

export const eventSchema = z.object({
  id: z.string().describe('A ULID'),
  type: z.string().describe('Such as `MasterChanged`. A later release may add types'),
  timestamp: z.string(),
  data: z.looseObject({}).describe('Its fields depend on the type'),
});

/** `stopping` ends every stream, so that none holds up a drain and its client moves to another node. */
export function eventRoutes(log: EventLog, stopping: AbortSignal): Route[] {
  const streams = new Set<AbortController>();
  stopping.addEventListener('abort', () => {
    for (const stream of streams) stream.abort();
  });
  return [
    route({
      method: 'GET',
      path: '/tyk/v1/events',
      operationId: 'listEvents',
      summary: "List the cluster's last events, the newest first",
      query: z.object({
        type: z.string().max(256).default('').describe('Types, with commas between; all by default'),
        limit: z.coerce.number().int().min(1).max(1000).default(50),
      }),
      response: z.object({ items: z.array(eventSchema) }),
      handle: async ({ query }) => ({ items: await log.recent(query.type.split(',').filter(Boolean), query.limit) }),
    }),
    route({
      method: 'GET',
      path: '/tyk/events',
      operationId: 'streamEvents',
      summary: "Follow the cluster's events, from now or after the one in Last-Event-ID",
      query: z.object({ last_event_id: eventId }),
      response: 'text/event-stream',
      errors: ['too_many_listeners'],
      async handle({ query, request }) {
        const lastId = validate(
          eventId,
          request.headers.get('last-event-id') || query.last_event_id,
          'invalid_request',
        );
        const position = await (lastId ? log.locate(lastId) : log.end());
        const headers = { 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' };
        if (request.method === 'HEAD' || request.signal.aborted || stopping.aborted)
          return new Response(null, { headers });
        if (streams.size >= MAX_STREAMS) throw new ConclaveError('too_many_listeners', `${MAX_STREAMS}`);
        const stream = new AbortController();
        streams.add(stream);
        stream.signal.addEventListener('abort', () => streams.delete(stream));
        request.signal.addEventListener('abort', () => stream.abort());
        return new Response(serverSentEvents(log, position, stream), { headers });
      },
    }),
  ];
}

/** Reads from the store only as fast as the client reads. */
function serverSentEvents(
  log: EventLog,
  position: string | undefined,
  stream: AbortController,
): ReadableStream<Uint8Array> {
  const events = log.follow(position, stream.signal);
  let isCancelled = false;
  return new ReadableStream({
    start(body) {
      body.enqueue(Buffer.from('retry: 1000\n\n'));
      const timer = setInterval(() => body.desiredSize && body.enqueue(Buffer.from(':\n\n')), KEEP_ALIVE_MS);
      stream.signal.addEventListener('abort', () => clearInterval(timer));
    },
    async pull(body) {
      const next = await events.next();
      if (isCancelled) return;
      if (next.done) return body.close();
      const { event } = next.value;
      body.enqueue(Buffer.from(`id: ${event.id}\nevent: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`));
    },
    cancel() {
      isCancelled = true;
      stream.abort();
    },
  });
}
