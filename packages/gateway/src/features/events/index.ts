import { defineFeature } from '../../pipeline/index.ts';
import type { ApiEvent } from './config.ts';
import type { EventDispatcher } from './dispatcher.ts';
import { eventsSchema } from './fields.ts';

interface Deps {
  readonly eventDispatcher: EventDispatcher;
}

/** Tells an API's handlers of rejected requests, and of changes in its targets and breakers. */
export const events = defineFeature({
  name: 'events',
  schema: eventsSchema,
  create({ handlers, payloads }, api, { eventDispatcher }: Deps) {
    const emit = (event: ApiEvent): void => eventDispatcher.emit(api.id, handlers.get(event.event) ?? [], event);
    return {
      log(ctx, { error }) {
        const event = error && payloads.ofError(error, ctx, api);
        if (event) emit(event);
      },
      upstreamChanged: (change) => payloads.ofUpstream(change, api).forEach(emit),
    };
  },
});
