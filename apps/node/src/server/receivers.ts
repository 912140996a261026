import { commandReceiver, type Receiver, webhookReceiver } from '@conclave/cluster';
import { systemClock } from '@conclave/core';
import { isSettingVariable } from '../config/environment.ts';
import type { Config } from '../config/load.ts';

export function receiversOf({ settings, locate }: Config, environment: NodeJS.ProcessEnv): Receiver[] {
  // A command gets the event, not this node's secrets.
  const env = Object.fromEntries(
    Object.entries(environment).filter(([name]) => !isSettingVariable(name) && !name.startsWith('TYK_SECRET_')),
  );
  return [
    ...settings.events.webhooks.map(({ url, secret, types, timeout_ms }, index) =>
      webhookReceiver(
        { index, url, types, key: Buffer.from(secret.replace(/^whsec_/, ''), 'base64'), timeoutMs: timeout_ms },
        systemClock,
      ),
    ),
    ...settings.events.commands.map(({ command, types, timeout_ms }, index) =>
      commandReceiver({ index, command, types, timeoutMs: timeout_ms, cwd: locate('.'), env }),
    ),
  ];
}
