import { EventEmitter } from 'node:events';
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import {
  ConclaveError,
  type DebugRequest,
  type Exchange,
  type FeatureMetrics,
  messageOf,
  type Observer,
  parseAddressRange,
  type UpstreamMeters,
} from '@conclave/core';
import { CertificateStore } from '@conclave/definitions';
import { SharedCache } from '@conclave/gateway';
import {
  Listener,
  type ListenOptions,
  listen,
  sendDebugRequest,
  TrustedProxies,
  type UpstreamEvent,
  Upstreams,
} from '@conclave/proxy';
import { hasControlPort, healthPathsOf } from '../../config/addresses.ts';
import { fallbackFileOf, type Redirect, redirectOf } from '../../config/certificates.ts';
import { listenerLimitsOf, upstreamLimitsOf, upstreamSettingsOf } from '../../config/transport.ts';
import type { InternalRouter } from '../mounts.ts';
import { provideFallbackCertificate } from './config-certificates.ts';
import type { ProcessDeps } from './deps.ts';
import { redirectToHttps, withoutSecrets } from './redirect.ts';
import { ServerTls } from './server-tls.ts';

type Handle = (exchange: Exchange) => void;
type Port = 'proxy' | 'control';

/** The node's listeners and upstream connections. */
export type Transport = ReturnType<typeof setUpTransport>;

export interface TransportOptions extends ProcessDeps {
  readonly observer: Observer;
  readonly meters: { readonly upstreams: UpstreamMeters; readonly features: FeatureMetrics };
  readonly isWorker?: boolean;
}

export function setUpTransport(options: TransportOptions) {
  const { config, logger, catalogue, vault, store, observer } = options;
  const { settings, errorFormat, locate } = config;
  const server = settings.http_server_options;
  const keepsSlashes = server.skip_url_cleaning;
  /** Emits when a target goes down or comes up, and when a breaker opens or closes. */
  const health = new EventEmitter<{ change: [event: UpstreamEvent] }>();
  // The main process checks the same targets, so only it emits their events.
  const onEvent = (event: UpstreamEvent): void =>
    void ((options.isWorker && !('breaker' in event)) || health.emit('change', event));
  const upstreams = new Upstreams({
    logger,
    limits: upstreamLimitsOf(settings),
    onEvent,
    meters: options.meters.upstreams,
    chooseProxy: config.chooseProxy,
    nameServers: settings.upstreams.name_servers,
  });
  const certificates = new CertificateStore({ catalogue, vault, logger, locate, conceal: config.conceal });
  const { max_bytes, max_entry_bytes } = settings.response_cache;
  const cache = new SharedCache(store, max_bytes, logger);
  const proxies = new TrustedProxies(settings.trusted_proxies);
  const balancers = settings.proxy_protocol.from.map(parseAddressRange);
  const listeners: Listener[] = [];
  const fallbackFile = fallbackFileOf(config);
  const serverTls = () => (server.use_ssl ? new ServerTls(settings, certificates, catalogue, fallbackFile) : undefined);
  const redirect = redirectOf(settings);

  function optionsFor(
    port: Port,
    handle: Handle,
    internalHandler: InternalRouter,
    tls: ServerTls | undefined,
  ): ListenOptions {
    return {
      host: settings.listen_address,
      port: port === 'proxy' ? settings.listen_port : settings.control_api_port,
      trustedProxies: settings.trusted_proxies,
      proxyProtocol: balancers.length > 0 ? { from: balancers, metrics: options.meters.features } : undefined,
      limits: listenerLimitsOf(settings),
      fastServer: server.fast_server,
      metrics: options.meters.features,
      tls: tls?.forListener(port === 'control' || !hasControlPort(settings), port === 'proxy'),
      errorFormat,
      logger,
      handle: withBodyLimit(handle, server.max_request_body_size),
      internalHandler,
      observer,
    };
  }

  /** For HTTP in plain text, which is redirected. */
  function plainOptions({ port, httpsPort }: Redirect, router: InternalRouter): ListenOptions {
    const internal = withoutSecrets(router, Object.values(healthPathsOf(settings)));
    return { ...optionsFor('proxy', redirectToHttps(httpsPort), internal, undefined), port };
  }

  /** Plain text on the proxy's TLS port is redirected too, so a load balancer may send both to that one port. */
  function proxyOptions(handle: Handle, router: InternalRouter, serverTls: ServerTls | undefined): ListenOptions {
    const options = optionsFor('proxy', handle, router, serverTls);
    if (!redirect || !options.tls) return options;
    const plain = new Listener({ ...plainOptions(redirect, router), proxyProtocol: undefined });
    listeners.push(plain);
    return { ...options, tls: { ...options.tls, onPlainText: (socket) => plain.adopt(socket) } };
  }

  async function openRedirect(router: InternalRouter): Promise<void> {
    if (!redirect?.port) return;
    await open(plainOptions(redirect, router)).catch((error: unknown) => {
      if (!redirect.isOptional) throw error;
      const remedy = `Send port ${redirect.port} to port ${settings.listen_port}, or set http_server_options.http_port`;
      logger.warn({}, `${messageOf(error)}. The certificate authority must reach this cluster there. ${remedy}`);
    });
  }

  async function open(listening: ListenOptions): Promise<number> {
    const listener = await listen(listening);
    listeners.push(listener);
    return listener.port;
  }

  return {
    health,
    certificates,
    forFeatures: {
      upstreams,
      certificates,
      vault,
      upstreamSettings: upstreamSettingsOf(settings),
      bounds: {
        maxBytes: server.max_held_body_bytes,
        maxJsonDepth: server.max_json_depth,
        maxJsonValues: server.max_json_values,
      },
      guardsLetterCase: !config.isTyk,
      keepsSlashes,
      responseCache: cache,
      maxCachedBytes: max_bytes > 0 ? max_entry_bytes : undefined,
      commonClients: settings.security.certificates.apis,
    },
    report: (ids?: readonly string[]) => upstreams.report(ids),
    /** The client address of an admin request, going by `trusted_proxies`. */
    clientOf: ({ socket, headers }: IncomingMessage) =>
      proxies.clientOf(socket.remoteAddress ?? '', String(headers['x-forwarded-for'] ?? '')),
    sendDebug: (request: DebugRequest, handle: Handle) =>
      sendDebugRequest(request, withBodyLimit(handle, server.max_request_body_size), {
        errorFormat,
        logger,
        keepsSlashes,
      }),
    /** For a worker, which has no port. Returns the function that serves a socket from the main process. */
    receive(handle: Handle, internalHandler: InternalRouter) {
      const listener = new Listener(proxyOptions(handle, internalHandler, serverTls()));
      listeners.push(listener);
      return (socket: Socket) => listener.adopt(socket);
    },
    /** `share` may pass a connection on the proxy's port to a worker. */
    async listen(handle: Handle, routerFor: (port: Port) => InternalRouter, share: ListenOptions['share']) {
      if (settings.security.control_api_use_mutual_tls && !server.use_ssl)
        throw new ConclaveError(
          'invalid_config',
          'security.control_api_use_mutual_tls needs http_server_options.use_ssl',
        );
      await provideFallbackCertificate(config);
      const tls = serverTls();
      if (tls && !settings.acme && server.certificates.length + server.ssl_certificates.length === 0)
        logger.warn({}, 'use_ssl is on and the config has no certificate, so only those of APIs can be served');
      const proxy = await open({ ...proxyOptions(handle, routerFor('proxy'), tls), share });
      await openRedirect(routerFor('proxy'));
      const noRoute: Handle = (exchange) => exchange.reject('no_route');
      const port = hasControlPort(settings)
        ? await open(optionsFor('control', noRoute, routerFor('control'), tls))
        : proxy;
      return { proxy, admin: { scheme: tls ? 'https' : 'http', port } } as const;
    },
    /** While on, no connection is kept alive. New ones are still served. */
    shed(isOn: boolean) {
      for (const listener of listeners) listener.shed(isOn);
    },
    /** Lets running requests finish, for up to `deadlineMs`. */
    async close(deadlineMs: number) {
      await Promise.all(listeners.map((listener) => listener.drain(deadlineMs)));
      upstreams.close();
      certificates.close();
      await cache.writePending();
    },
  };
}

function withBodyLimit(handle: Handle, maxBytes: number): Handle {
  if (maxBytes === 0) return handle;
  return (exchange) => (exchange.limitBody(maxBytes) ? handle(exchange) : exchange.reject('request_too_large'));
}
