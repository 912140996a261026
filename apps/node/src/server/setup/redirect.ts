import { CHALLENGE_PREFIX } from '@conclave/admin';
import type { Exchange } from '@conclave/core';
import { parseHostAndPort } from '../../config/fields.ts';
import type { InternalRouter } from '../mounts.ts';

const HTTPS_PORT = 443;

/** 308 keeps the method and the body. */
export function redirectToHttps(port: number): (exchange: Exchange) => void {
  return (exchange) => {
    const { host } = parseHostAndPort(exchange.host) ?? {};
    if (!host) return exchange.reject('no_route');
    const authority = (host.includes(':') ? `[${host}]` : host) + (port === HTTPS_PORT ? '' : `:${port}`);
    exchange.respond(
      308,
      { location: `https://${authority}${exchange.path}${exchange.query && `?${exchange.query}`}` },
      '',
    );
  };
}

/** Of the node's own endpoints, only the probes and ACME's challenges are served in plain text. */
export function withoutSecrets(router: InternalRouter, probePaths: readonly string[]): InternalRouter {
  return (path, ...rest) =>
    probePaths.includes(path) || path.startsWith(CHALLENGE_PREFIX) ? router(path, ...rest) : undefined;
}
