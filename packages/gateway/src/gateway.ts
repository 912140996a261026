import { type Exchange, type Logger, type Meters, messageOf, type Steps } from '@conclave/core';
import { type Api, escapeUnsafe, type Warning } from '@conclave/definitions';
import type { UpstreamEvent } from '@conclave/proxy';
import { type BodyBounds, Call } from './call.ts';
import { CertificatesUsed } from './certificates-used.ts';
import { announcementsOf } from './events/upstream.ts';
import { LEADING_DOT_SEGMENT, type PathForm, type PathForms, pathFormOf } from './path-forms.ts';
import { type Route, Routes } from './route.ts';
import { RouteMatcher } from './router/matcher.ts';
import { Routing } from './router/routing.ts';
import { events } from './stages/events/index.ts';
import { type StageNeeds, stagesFor } from './stages/index.ts';
import { versionedStages } from './versions/index.ts';

export interface GatewayOptions extends Omit<StageNeeds, 'routes'> {
  readonly logger: Logger;
  readonly bounds: BodyBounds;
  readonly meters?: Meters;
  /** A path is refused if it would be another API's but for its letter case. */
  readonly guardsLetterCase: boolean;
}

/** APIs by id, with undefined for one that is no longer served. */
type Changes = ReadonlyMap<string, Api | undefined>;

interface Prepared {
  readonly changes: Changes;
  readonly routes: ReadonlyMap<string, Route | undefined>;
  /** With all routes, where there are too many changes to make in one step. */
  readonly routing: Routing | undefined;
  certificatesHaveChanged: boolean;
}

const MAX_CHANGES_IN_PLACE = 500;
const ROOT = pathFormOf('/', 0);
/** For a call that is refused before any stage. */
const UNREAD: PathForms = { sent: ROOT, decoded: ROOT };

function upstreamIdsOf(route: Route | undefined): string[] {
  return route ? [...(route.api.versions?.byName.values() ?? [route.api])].map(({ upstreamId }) => upstreamId) : [];
}

/** Takes each request to the route of its API and through that route's stages. */
export class Gateway {
  readonly #options: GatewayOptions;
  readonly #routes = new Routes();
  /** The APIs that failed to compile, perhaps for a certificate that is yet to be mended. */
  readonly #unserved = new Map<string, Pick<Route, 'api' | 'certificates'> & { cause: string }>();
  #routing: Routing;
  #prepared: Prepared | undefined;

  constructor(options: GatewayOptions) {
    this.#options = options;
    this.#routing = new Routing(options.guardsLetterCase);
  }

  handle(exchange: Exchange): void {
    const route = this.#routing.router.find(exchange.host, exchange.path);
    const paths = route && this.#read(exchange, route);
    if (paths) new Call(exchange, paths, route, this.#options).proceed();
    else if (route) new Call(exchange, UNREAD, route, this.#options).refuse('ambiguous_path');
    else exchange.reject('no_route');
  }

  /** Tells the event handlers of the API whose breaker or target has changed. */
  announce(change: UpstreamEvent): void {
    const api = this.#routes.get(change.api.replace(/\/.*/s, ''))?.api;
    if (api)
      for (const announcement of announcementsOf(change, api.id)) this.#options.announcer.announce(api, announcement);
  }

  /** Does in steps most of the work of `apply(changes)`, which must follow. Requests see nothing of it until then. */
  *prepare(changes: Changes): Steps<void> {
    const routing = changes.size > MAX_CHANGES_IN_PLACE ? new Routing(this.#options.guardsLetterCase) : undefined;
    const routes = new Map<string, Route | undefined>();
    this.#prepared = { changes, routes, routing, certificatesHaveChanged: false };
    for (const [id, api] of changes) {
      routes.set(id, api && this.#compile(api));
      routing?.replace(undefined, routes.get(id));
      yield;
    }
    for (const route of routing ? this.#routes.all() : []) {
      if (!changes.has(route.api.id)) routing?.replace(undefined, route);
      yield;
    }
  }

  /** No request sees a part of the changes. */
  apply(changes: Changes): void {
    const prepared = this.#prepared?.changes === changes ? this.#prepared : undefined;
    this.#prepared = undefined;
    for (const [id, api] of changes) {
      const before = this.#routes.get(id);
      if (!prepared && before?.api === api && !before?.certificates.haveChanged) continue;
      const route = prepared ? prepared.routes.get(id) : api && this.#compile(api);
      if (!prepared?.routing) this.#routing.replace(before, route);
      this.#routes.set(id, route);
      if (route || !api) this.#unserved.delete(id);
      if (!route) this.#options.meters?.forget(id);
      const kept = upstreamIdsOf(route);
      for (const old of [id, ...upstreamIdsOf(before)]) if (!kept.includes(old)) this.#options.upstreams.forget(old);
    }
    this.#routing = prepared?.routing ?? this.#routing;
    if (prepared?.certificatesHaveChanged) this.followCertificates();
  }

  /** What shows only once an API is compiled among the others. */
  warningsOf(id: string): Warning[] {
    const [route, unserved] = [this.#routes.get(id), this.#unserved.get(id)];
    const loopTo = route?.api.upstream.loopTo;
    const isLost = loopTo && loopTo !== 'self' && !this.#routes.find(loopTo, route.api.orgId);
    return [
      unserved && `it cannot be served, and gets 404: ${unserved.cause}`,
      route?.certificates.isAnyMissing && "it names a certificate that cannot be used; the node's log says why",
      isLost && 'its target is a loop to an API that does not exist',
    ].flatMap((message) => (message ? [{ path: '', message }] : []));
  }

  /** Compiles anew the routes that use a certificate which has come, gone or changed. */
  followCertificates(): void {
    // The prepared routing holds the routes as they are now.
    if (this.#prepared) this.#prepared.certificatesHaveChanged = true;
    else {
      const mended = [...this.#unserved.values()].filter(({ certificates }) => certificates.haveChanged);
      this.apply(new Map([...this.#routes.all(), ...mended].map(({ api }) => [api.id, api])));
    }
  }

  /** The route before is not kept in place of one that fails, as it may lack a rule that the new one has. */
  #compile(api: Api): Route | undefined {
    const certificates = new CertificatesUsed(this.#options.certificates);
    try {
      const routes = this.#routes;
      const compile = (version: Api): Route['stages'] =>
        routes.compiled(version, stagesFor(version, { ...this.#options, routes, certificates }));
      const stages = versionedStages(api, routes, compile);
      // It comes before the choice of a version, which can fail too.
      const listener = events(api, this.#options);
      const meter = this.#options.meters?.of(api.id);
      return {
        api,
        certificates,
        meter,
        matcher: new RouteMatcher(api),
        stages: listener ? [listener, ...stages] : stages,
      };
    } catch (error) {
      this.#options.logger.error({ api: api.id, cause: messageOf(error) }, 'An API cannot be served');
      this.#unserved.set(api.id, { api, certificates, cause: messageOf(error) });
      return undefined;
    }
  }

  /** Undefined where an upstream could take the path for one outside this API. */
  #read({ host, path, decodedPath }: Exchange, route: Route): PathForms | undefined {
    const sent = pathFormOf(path, route.matcher.lengthIn(path));
    const decoded = decodedPath === path ? sent : this.#readDecoded(host, decodedPath, route);
    if (!decoded || LEADING_DOT_SEGMENT.test(decoded.rest)) return undefined;
    return this.#routing.caseGuard?.isAmbiguous(host, decoded.whole, route) ? undefined : { sent, decoded };
  }

  #readDecoded(host: string, decodedPath: string, route: Route): PathForm | undefined {
    const path = escapeUnsafe(decodedPath);
    return this.#routing.router.find(host, path) === route ? pathFormOf(path, route.matcher.lengthIn(path)) : undefined;
  }
}
