import type { MaybePromise } from '@conclave/core';
import type { Grant } from '@conclave/keys';
import { responseOf, upstreamOf } from '@conclave/plugin/runtime';
import { type Hook, type HookResult, type Hooks, REAUTHENTICATE, Slot } from '../../pipeline/index.ts';
import { bindHook, onRequest } from '../../plugins/bind.ts';
import { resultOf } from '../../plugins/calls/output.ts';
import type { BoundPlugin } from '../../plugins/calls/request-host.ts';
import { setUpstream } from '../../plugins/calls/target.ts';

/** The runner repeats `authorize` when it doubts a cached key. The plugin is asked again only if the key has changed. */
function oncePerGrant(authorize: Hook): Hook {
  const latest = new Slot<{ readonly pass: object; readonly grant: Grant | undefined; readonly result: HookResult }>();
  return (ctx) => {
    const { grant, isFresh } = ctx.caller;
    const known = latest.get(ctx);
    function settle(result: HookResult): HookResult {
      latest.set(ctx, { pass: ctx, grant, result });
      // No denial rests on a cached key alone.
      return result && grant && !isFresh ? REAUTHENTICATE : result;
    }
    const result: MaybePromise<HookResult> =
      known?.pass === ctx && known.grant === grant ? known.result : authorize(ctx);
    return result instanceof Promise ? result.then(settle) : settle(result);
  };
}

export function requestHooksOf(plugin: BoundPlugin): Hooks {
  function hookOf(name: 'request' | 'authorize' | 'limits' | 'transform'): Hook | undefined {
    const hook = bindHook(plugin, name, responseOf);
    return hook && ((ctx) => onRequest(hook, ctx, resultOf));
  }
  const authorize = hookOf('authorize');
  const upstream = bindHook(plugin, 'upstream', upstreamOf);
  return {
    traceName: `plugin:${plugin.use.name}`,
    request: hookOf('request'),
    authorize: authorize && oncePerGrant(authorize),
    limits: hookOf('limits'),
    transform: hookOf('transform'),
    upstream:
      upstream &&
      ((ctx) =>
        onRequest(upstream, ctx, (chosen, _, call) =>
          chosen instanceof URL ? void setUpstream(ctx, chosen) : resultOf(chosen, ctx, call),
        )),
  };
}
