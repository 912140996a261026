import type { BodyFilter, MaybePromise, Outcome } from '@conclave/core';
import { pipeBody, responseOf } from '@conclave/plugin/runtime';
import { FirstUses, type Hooks, type RequestContext } from '../../pipeline/index.ts';
import { bindHook } from '../../plugins/bind.ts';
import { type BoundHook, type HookOutput, Invocation } from '../../plugins/calls/invocation.ts';
import { responseMessageOf } from '../../plugins/calls/messages.ts';
import { editResponse, replaceResponse } from '../../plugins/calls/output.ts';
import type { BoundPlugin } from '../../plugins/calls/request-host.ts';
import type { ApiPlugins } from '../../plugins/host.ts';

const calls = { response: new FirstUses(), responseBody: new FirstUses() };

function interceptorOf(hook: BoundHook<Response>): Hooks {
  const uses = calls[hook.name as keyof typeof calls];
  return {
    responseBody(ctx, head) {
      if (!uses.claim(hook.plugin.use, ctx)) return undefined;
      const call = new Invocation(hook, ctx, responseMessageOf(ctx, head));
      function carryOut(ended: HookOutput<Response>): MaybePromise<BodyFilter | undefined> {
        if (ended?.value) return replaceResponse(ended.value, ctx, head, call);
        return ended?.edits && editResponse(ended.edits, ctx, head, call);
      }
      const output = call.run();
      return output instanceof Promise ? output.then(carryOut) : carryOut(output);
    },
  };
}

/** A response meets hooks in reverse, so `response` comes last here. */
export function responseHooksOf(plugin: BoundPlugin): Hooks[] {
  const hooks = [bindHook<Response>(plugin, 'responseBody', pipeBody), bindHook(plugin, 'response', responseOf)];
  return hooks.flatMap((hook) => (hook ? interceptorOf(hook) : []));
}

export function logHooksOf(plugin: BoundPlugin, all: ApiPlugins): Hooks[] {
  const hook = bindHook(plugin, 'log', () => undefined);
  if (!hook) return [];
  const log = async (ctx: RequestContext, { status, error, bytesIn, bytesOut, totalMs }: Outcome): Promise<void> => {
    const outcome = { status, error, bytesIn, bytesOut, durationMs: totalMs };
    const call: BoundHook<never>['call'] = (own) => plugin.instance.hooks.log?.(own, outcome);
    all.hold();
    try {
      await new Invocation({ ...hook, call }, ctx, 'nothing').run();
    } catch {
      // It has been logged, and there is no request left to fail.
    } finally {
      all.release();
    }
  };
  return [{ log }];
}
