// Makes the hooks of a plugin ready for one variant of an API.
import { ConclaveError, type MaybePromise } from '@conclave/core';
import type { PluginUse } from '@conclave/definitions';
import type { Context, Hooks } from '@conclave/plugin/runtime';
import { type MetricDeps, type RequestContext, Slot, type SubrequestDeps } from '../pipeline/index.ts';
import { type BoundHook, type HookOutput, Invocation } from './calls/invocation.ts';
import { editRequest } from './calls/output.ts';
import type { BoundPlugin } from './calls/request-host.ts';
import type { ApiPlugins, PluginDeps } from './host.ts';
import { hookDuration } from './services/metrics.ts';

export interface BindDeps extends PluginDeps, MetricDeps, SubrequestDeps {}

/** The same for every variant that inherits the plugin, since `authenticate` may run before a route is chosen. */
const states = new WeakMap<PluginUse, Slot<Context['state']>>();

/** Gives the error for the API's requests, if one of its plugins cannot run. `on_error` does not apply to that. */
export function bindPlugins(uses: readonly PluginUse[], deps: BindDeps): BoundPlugin[] | ConclaveError {
  const plugins: BoundPlugin[] = [];
  for (const use of uses) {
    const instance = (deps.apiPlugins as ApiPlugins).instanceOf(use);
    if (typeof instance === 'string') return new ConclaveError('plugin_unavailable', `${use.name}: ${instance}`);
    const state = states.get(use) ?? new Slot<Context['state']>();
    states.set(use, state);
    plugins.push({ use, instance, deps, state });
  }
  return plugins;
}

/** Undefined where the plugin lacks the hook. */
export function bindHook<Value>(
  plugin: BoundPlugin,
  name: Exclude<keyof Hooks, 'close'>,
  check: BoundHook<Value>['check'],
): BoundHook<Value> | undefined {
  const { hooks } = plugin.instance;
  const call = hooks[name]?.bind(hooks) as BoundHook<Value>['call'] | undefined;
  return (
    call && {
      plugin,
      name,
      call,
      check,
      duration: plugin.deps.metrics.series(hookDuration, { plugin: plugin.use.name, hook: name }),
    }
  );
}

/** Calls a hook that comes before the upstream, and makes its changes to the request. `then` gets what it returned. */
export function onRequest<Value, Result>(
  hook: BoundHook<Value>,
  ctx: RequestContext,
  then: (value: Value, ctx: RequestContext, call: Invocation<Value>) => MaybePromise<Result>,
): MaybePromise<Result | undefined> {
  const call = new Invocation(hook, ctx, 'request');
  const output = call.run();
  if (output === undefined) return undefined;
  function carryOut(ended: HookOutput<Value>): MaybePromise<Result | undefined> {
    if (ended?.edits) editRequest(ended.edits, ctx, call);
    return ended?.value === undefined ? undefined : then(ended.value, ctx, call);
  }
  return output instanceof Promise ? output.then(carryOut) : carryOut(output);
}
