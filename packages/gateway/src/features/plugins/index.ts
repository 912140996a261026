import { ConclaveError } from '@conclave/core';
import type { Api, PluginUse } from '@conclave/definitions';
import { defineFeature, type Hooks, reject } from '../../pipeline/index.ts';
import { type BindDeps, bindPlugins } from '../../plugins/bind.ts';
import { pluginErrors } from '../../plugins/errors.ts';
import type { ApiPlugins } from '../../plugins/host.ts';
import { pluginsSchema } from './fields.ts';
import { requestHooksOf } from './request-hooks.ts';
import { logHooksOf, responseHooksOf } from './response-hooks.ts';

/** An API may leave its upstream to a plugin, which may then give none. */
const NO_UPSTREAM: Hooks = { upstream: ({ target }) => (target?.origin ? undefined : reject('no_route')) };

/** An edit closes the plugins that it replaces only after the last request that began on them. */
function holding(all: ApiPlugins): Hooks {
  return {
    request({ exchange }) {
      all.hold();
      exchange.onEnd(all.release);
      return undefined;
    },
    explain({ request: { spans = [] } }, code, detail) {
      if (code === 'plugin_unavailable') return new ConclaveError(code, detail).message;
      const span = code === 'plugin_failed' ? spans.findLast(({ result }) => result === 'failed') : undefined;
      return span && `The hook ${span.hook} of the plugin ${span.plugin} failed. ${span.error}`;
    },
  };
}

function create(uses: readonly PluginUse[], api: Api, deps: BindDeps): Hooks[] {
  const all = deps.apiPlugins as ApiPlugins;
  const bound = bindPlugins(uses, deps);
  if (bound instanceof ConclaveError) return [{ ...holding(all), request: () => reject(bound.code, bound.detail) }];
  return [
    holding(all),
    ...bound.flatMap((plugin) => [requestHooksOf(plugin), ...responseHooksOf(plugin), ...logHooksOf(plugin, all)]),
    ...(api.upstream.pool?.length === 0 ? [NO_UPSTREAM] : []),
  ];
}

/** Runs the users' own code. Their `authenticate` hooks are a method of `auth`. */
export const plugins = defineFeature({ name: 'plugins', schema: pluginsSchema, errors: pluginErrors, create });
