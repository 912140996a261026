import type { Exchange, Logger } from '@conclave/core';
import { type Listener, listen, Upstreams } from '@conclave/proxy';
import { type Divert, hasControlPort } from '../admin-gate.ts';
import type { Config } from '../config/load.ts';

export interface Ports {
  readonly proxy: number;
  readonly admin: { readonly scheme: 'http' | 'https'; readonly port: number };
}

/** The node's sockets, inward and outward. */
export interface Transport {
  readonly upstreams: Upstreams;
  listen(handle: (exchange: Exchange) => void, gate: (port: 'proxy' | 'control') => Divert): Promise<Ports>;
  /** Lets running requests finish, for so long at most. */
  close(deadlineMs: number): Promise<void>;
}

export function wireTransport({ config, logger }: { config: Config; logger: Logger }): Transport {
  const { settings, errorStyle } = config;
  const upstreams = new Upstreams({
    logger,
    limits: { answerTimeoutMs: settings.proxy_default_timeout * 1000 || undefined },
  });
  const listeners: Listener[] = [];

  async function open(port: number, handle: (exchange: Exchange) => void, divert: Divert): Promise<number> {
    const listener = await listen({ host: settings.listen_address, port, errorStyle, logger, handle, divert });
    listeners.push(listener);
    return listener.port;
  }

  return {
    upstreams,
    async listen(handle, gate) {
      const proxy = await open(settings.listen_port, handle, gate('proxy'));
      const noRoute = (exchange: Exchange): void => exchange.refuse('no_route');
      const port = hasControlPort(settings) ? await open(settings.control_api_port, noRoute, gate('control')) : proxy;
      return { proxy, admin: { scheme: 'http', port } };
    },
    async close(deadlineMs) {
      await Promise.all(listeners.map((listener) => listener.drain(deadlineMs)));
      upstreams.close();
    },
  };
}
