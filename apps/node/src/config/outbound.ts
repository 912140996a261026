// Forward proxies and trusted CAs for a node's outbound connections.
import { proxyChooserOf, proxyVariablesIn, sendThroughProxies } from '@conclave/core';
import type { Config } from './load.ts';
import { authorityWarningsOf, trustSystemAuthorities } from './system-authorities.ts';

/** Throws `invalid_config`. */
export function outboundOf({ settings, isTyk }: Pick<Config, 'settings' | 'isTyk'>, env: NodeJS.ProcessEnv) {
  const obeys = settings.use_proxy_variables ?? (isTyk || undefined);
  const ignored = obeys === undefined ? proxyVariablesIn(env) : [];
  return {
    chooseProxy: obeys ? proxyChooserOf(env) : undefined,
    warnings: [
      ...ignored.map(
        (name) => `The variable ${name} is ignored; set use_proxy_variables to true to obey it, or to false`,
      ),
      ...authorityWarningsOf(env),
    ],
  };
}

/** Call once in each process, before its first outbound connection. */
export function prepareOutbound({ chooseProxy }: Config, env: NodeJS.ProcessEnv): void {
  trustSystemAuthorities(env);
  sendThroughProxies(chooseProxy);
}
