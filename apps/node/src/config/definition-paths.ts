import { existsSync } from 'node:fs';
import type { Logger } from '@conclave/core';
import type { DefinitionPaths } from '@conclave/definitions';
import type { Config } from './load.ts';

export function definitionPathsOf({ settings, locate }: Config, logger: Logger): DefinitionPaths {
  const { app_path, policies, plugins } = settings;
  const given = { app_path, 'policies.policy_path': policies.policy_path, 'plugins.path': plugins.path };
  for (const [setting, path] of Object.entries(given)) {
    if (path && !existsSync(locate(path))) logger.warn({}, `The folder ${locate(path)} (${setting}) does not exist`);
  }
  const policyFolder = policies.policy_path || (policies.policy_record_name ? undefined : 'policies');
  return {
    apiFolder: locate(app_path || 'apps'),
    policyFolder: policyFolder && locate(policyFolder),
    policyFile: policies.policy_record_name ? locate(policies.policy_record_name) : undefined,
    pluginFolder: plugins.enabled ? locate(plugins.path || 'plugins') : undefined,
  };
}
