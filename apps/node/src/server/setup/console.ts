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
import { adminOnlyHostnames, hasControlPort } from '../../config/addresses.ts';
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

/** The console's page, its sessions and the debug request. */
export function setUpConsole(options: ConsoleOptions): { routes: Route[]; authenticate: Authenticate } {
  const { config, logger, vault, tenancy, traffic, transport } = options;
  const { settings } = config;
  const names = adminOnlyHostnames(config);
  const isAdminOnlyOrigin = ({ url }: Request): boolean =>
    hasControlPort(settings) || names.includes(hostnameOf(new URL(url).host));
  const { transactions, tokens } = tenancy;
  const lifetimeMs = settings.console.session_seconds * 1000;
  const sessions = new ConsoleSessions({ transactions, vault, lifetimeMs, secret: settings.secret });
  const browsers = { sessions, tokens, logger, isAdminOnlyOrigin };

  const debugRoute = debugRequestRoute(async (request) => {
    await options.catchUp();
    const [response, exchange] = await transport.sendDebug(request, traffic.handle);
    return { ...response, ...traceOf(exchange, response.code) };
  });
  return {
    routes: [...consoleRoutes(CONSOLE_FOLDER, isAdminOnlyOrigin), ...sessionRoutes(browsers), debugRoute],
    authenticate: withSessions(tenancy.authenticate, browsers),
  };
}
