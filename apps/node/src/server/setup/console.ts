import {
  type Authenticate,
  consoleRoutes,
  debugRequestRoute,
  type Route,
  sessionRoutes,
  withSessions,
} from '@conclave/admin';
import type { Logger, Vault } from '@conclave/core';
import { traceOf } from '@conclave/gateway';
import { ConsoleSessions } from '@conclave/keys';
import { hasControlPort, namesSetAside } from '../../config/addresses.ts';
import { hostnameOf } from '../../config/fields.ts';
import type { Config } from '../../config/load.ts';
import { CONSOLE_FOLDER } from './console-folder.ts';
import type { Tenancy } from './tenancy.ts';
import type { Traffic } from './traffic.ts';
import type { Transport } from './transport.ts';

export interface ConsoleOptions {
  readonly config: Config;
  readonly logger: Logger;
  readonly vault: Vault;
  readonly tenancy: Tenancy;
  readonly traffic: Traffic;
  readonly transport: Transport;
  catchUp(): Promise<void>;
}

/** The console's page, its sessions and its trial request. */
export function wireConsole(options: ConsoleOptions): { routes: Route[]; authenticate: Authenticate } {
  const { config, logger, vault, tenancy, traffic, transport } = options;
  const { settings } = config;
  const names = namesSetAside(config);
  const isSetAside = ({ url }: Request): boolean =>
    hasControlPort(settings) || names.includes(hostnameOf(new URL(url).host));
  const { ledger, tokens } = tenancy;
  const lifetimeMs = settings.console.session_seconds * 1000;
  const sessions = new ConsoleSessions({ ledger, vault, lifetimeMs, secret: settings.secret });
  const browsers = { sessions, tokens, logger, isSetAside };

  const trial = debugRequestRoute(async (request) => {
    await options.catchUp();
    const [answer, exchange] = await transport.sendTrial(request, traffic.handle);
    return { ...answer, ...traceOf(exchange, answer.code) };
  });
  return {
    routes: [...consoleRoutes(CONSOLE_FOLDER, isSetAside), ...sessionRoutes(browsers), trial],
    authenticate: withSessions(tenancy.authenticate, browsers),
  };
}
