import { ConclaveError } from '@conclave/core';
import { type Api, escapeUnsafe } from '@conclave/definitions';
import { normalisePath } from '@conclave/proxy';
import type { Call, Loop, Stage } from '../../call.ts';
import type { ErrorStyle } from '../../error-style.ts';
import { LEADING_DOT_SEGMENT, type PathForm, type PathForms, pathFormOf } from '../../path-forms.ts';
import { sendError } from '../../reply.ts';
import type { Route, Routes } from '../../route.ts';

export interface LoopNeeds {
  readonly routes: Routes;
  readonly errorStyle: ErrorStyle;
}

const DEFAULT_LOOP_LIMIT = 5;
/** Whatever a definition's `loop_limit` says. */
export const MAX_HOPS = 100;

/** A path from within the gateway may have the listen path of its API, or begin after it. */
export function readingsAt({ matcher }: Route, path: string): PathForms {
  const read = (whole: string): PathForm => {
    const length = matcher.lengthIn(whole);
    return length < 0 ? { whole, rest: whole } : pathFormOf(whole, length);
  };
  const lenient = normalisePath(path)?.decodedPath;
  if (lenient === undefined) throw new ConclaveError('invalid_path');
  const sent = read(path);
  const decoded = lenient === path ? sent : read(escapeUnsafe(lenient));
  if (LEADING_DOT_SEGMENT.test(decoded.rest)) throw new ConclaveError('ambiguous_path');
  return { sent, decoded };
}

function refuseDepth(call: Call, limit: number, style: ErrorStyle): false {
  if (style !== 'tyk') return call.refuse('loop_too_deep', `the limit is ${limit}`);
  return sendError(call, 500, `Loop level too deep. Found more than ${limit} loops in single request`, 'loop_too_deep');
}

/** Only APIs are looked for, so no loop reaches an admin route. */
function take(call: Call, loop: Loop, from: Api, { routes, errorStyle }: LoopNeeds): boolean {
  const limit = Math.min(call.loop?.limit ?? loop.limit ?? DEFAULT_LOOP_LIMIT, MAX_HOPS);
  if (call.hops++ > limit) return refuseDepth(call, limit, errorStyle);
  const route = routes.find(loop.to === 'self' ? from.id : loop.to, from.orgId);
  if (!route) return call.refuse('loop_target_unknown');
  if (!/^[A-Za-z_-]*$/.test(loop.method) || /^connect$/i.test(loop.method)) return call.refuse('rewrite_failed');
  const { exchange } = call;
  exchange.method = loop.method.toUpperCase() || exchange.method;
  exchange.query = loop.query;
  call.method = exchange.method;
  call.paths = readingsAt(route, loop.path);
  call.loop = { ...loop, limit: call.loop?.limit ?? loop.limit };
  call.nextLoop = call.detour = call.access = call.organisation = undefined;
  call.doubts = 0;
  if (loop.to === 'self') return call.enter(routes.stagesOf(from) ?? route.stages);
  // Another API judges the caller for itself.
  call.exempt = call.grantIsFresh = false;
  call.earlierGrant ??= call.grant;
  call.grant = undefined;
  return call.enter(route.stages);
}

/** Follows a rewrite to `tyk://`. */
export function loop(api: Api, needs: LoopNeeds): Stage | undefined {
  if (api.rules.rewrites.length === 0) return undefined;
  return (call) => !call.nextLoop || take(call, call.nextLoop, api, needs);
}

/** Stands in for forwarding where the target is `tyk://`, unless a rewrite names a host. */
export function loopToTarget(api: Api, needs: LoopNeeds, forward: Stage): Stage {
  const { loopTo: to, stripListenPath, target } = api.upstream;
  if (to === undefined) return forward;
  const base = target.path.replace(/\/+$/, '');
  return (call) => {
    const { detour, paths, exchange } = call;
    if (detour?.origin) return forward(call);
    const path = base + (detour?.path ?? (stripListenPath ? paths.sent.rest : paths.sent.whole));
    const query = detour?.query ?? exchange.query;
    return take(call, { to, path, query, method: '', limit: undefined, checksLimits: true }, api, needs);
  };
}
