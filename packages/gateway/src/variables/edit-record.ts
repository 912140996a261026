// What `request_headers` and plugins did to a request, for the cache: the edited headers may not show who asked, or for what.
import type { Variable } from '@conclave/definitions';
import { type RequestContext, Slot } from '../pipeline/index.ts';

/** Differs for every request, and says nothing of what is asked for. */
const REQUEST_ID = /^(?:request_id|header:x-request-id|headers_x_request_id)$/i;

export interface Edits {
  /** From before the first edit, which may be that of an API that redirected here. */
  readonly rawHeaders: readonly string[];
  /** The name and then the value of each variable that went into a header. */
  readonly variables: string[];
}

type Resolve = (variable: Variable) => string;

const slot = new Slot<Edits>();

export const editsOf = (ctx: RequestContext): Edits | undefined => slot.get(ctx);

const isInKey = ({ source, name }: Variable): boolean =>
  source === 'context' ? !REQUEST_ID.test(name) : source !== 'conf' && source !== 'env';

/** Call it before the headers are edited. Undefined where no request of the API can reach a cache. */
export function startEdits(ctx: RequestContext): Edits | undefined {
  const { features, upstream } = ctx.api;
  if (!features.cache && !features.rewrite && upstream.redirectTo === undefined) return undefined;
  const edits = slot.get(ctx) ?? { rawHeaders: [...ctx.exchange.rawHeaders()], variables: [] };
  slot.set(ctx, edits);
  return edits;
}

/** As `startEdits`. The result notes each variable that it resolves. */
export function recordingEdits(ctx: RequestContext, resolve: Resolve): Resolve {
  const edits = startEdits(ctx);
  if (!edits) return resolve;
  return (variable) => {
    const text = resolve(variable);
    if (isInKey(variable)) edits.variables.push(variable.name, text);
    return text;
  };
}
