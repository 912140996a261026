import type { RouteMatcher } from './matcher.ts';
import { Trie } from './trie.ts';

/** The longest name that DNS allows, with a port. */
const MAX_HOST_LENGTH = 260;

export interface Routable {
  readonly matcher: RouteMatcher;
}

/** The routes of one domain. */
interface Site<Route> {
  readonly pattern: RouteMatcher['domainPattern'];
  readonly routes: Trie<Route>;
}

function bestIn<Route extends Routable>(site: Site<Route> | undefined, path: string, rival?: Route): Route | undefined {
  let best = rival;
  for (const route of site?.routes.collect(path, 1, []) ?? []) {
    if ((!best || route.matcher.beats(best.matcher)) && route.matcher.lengthIn(path) >= 0) best = route;
  }
  return best;
}

/** Chooses by domain (the exact one, then patterns, then none) and within that by the longest listen path. */
export class Router<Route extends Routable> {
  readonly #sites = new Map<string, Site<Route>>();
  readonly #patterns = new Trie<Site<Route>>();

  add(route: Route): void {
    const { domain, domainPattern: pattern, prefix } = route.matcher;
    let site = this.#sites.get(domain);
    if (!site) {
      site = { pattern, routes: new Trie() };
      this.#sites.set(domain, site);
      if (pattern) this.#patterns.add(pattern.prefix, site);
    }
    site.routes.add(prefix, route);
  }

  remove(route: Route): void {
    const { domain, prefix } = route.matcher;
    const site = this.#sites.get(domain);
    site?.routes.remove(prefix, route);
    if (!site?.routes.empty) return;
    this.#sites.delete(domain);
    if (site.pattern) this.#patterns.remove(site.pattern.prefix, site);
  }

  find(host: string, path: string): Route | undefined {
    const anyHost = this.#sites.get('');
    const hasDomains = this.#sites.size > (anyHost ? 1 : 0);
    return (hasDomains ? this.#byHost(host.toLowerCase(), path) : undefined) ?? bestIn(anyHost, path);
  }

  /** A domain that names a port is for that port alone. A final dot changes nothing about a name. */
  #byHost(host: string, path: string): Route | undefined {
    if (host.length > MAX_HOST_LENGTH) return undefined;
    const name = host.replace(/\.?(:\d*)?$/, '');
    const names = name === host ? [name] : [host, name];
    let route: Route | undefined;
    for (const each of names) route ??= this.#byExactDomain(each, path);
    for (const each of names) route ??= this.#byPattern(each, path);
    return route;
  }

  #byExactDomain(name: string, path: string): Route | undefined {
    const site = name === '' ? undefined : this.#sites.get(name);
    return site?.pattern ? undefined : bestIn(site, path);
  }

  #byPattern(name: string, path: string): Route | undefined {
    if (this.#patterns.empty) return undefined;
    let best: Route | undefined;
    for (const site of this.#patterns.collect(name.split('.').reverse().join('/'), 0, [])) {
      if (site.pattern?.expression.matches(name)) best = bestIn(site, path, best);
    }
    return best;
  }
}
