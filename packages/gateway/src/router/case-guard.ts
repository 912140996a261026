import type { RouteMatch } from '@conclave/definitions';
import { RouteMatcher } from './matcher.ts';
import { type Routable, Router } from './router.ts';

const UPPER_CASE = /[A-Z]/;

/** Finds the paths that an upstream which ignores letter case would take for another API's. */
export class CaseGuard<Route extends Routable & { readonly api: RouteMatch }> {
  readonly #router = new Router<Routable>();
  /** Each route as it would be with its listen path in lower case. */
  readonly #twins = new Map<Route, Routable>();
  #withUpperCase = 0;

  add(route: Route): void {
    const { api } = route;
    const listenPath = api.listenPath.map((part) => (typeof part === 'string' ? part.toLowerCase() : part));
    const lowerCased = UPPER_CASE.test(api.address)
      ? { matcher: new RouteMatcher({ ...api, listenPath, address: api.address.toLowerCase() }) }
      : route;
    if (lowerCased !== route) this.#withUpperCase++;
    this.#twins.set(route, lowerCased);
    this.#router.add(lowerCased);
  }

  remove(route: Route): void {
    const lowerCased = this.#twins.get(route);
    if (!lowerCased) return;
    if (lowerCased !== route) this.#withUpperCase--;
    this.#twins.delete(route);
    this.#router.remove(lowerCased);
  }

  /** `route` is what the path matches in its own letter case. */
  isAmbiguous(host: string, path: string, route: Route): boolean {
    if (this.#withUpperCase === 0 && !UPPER_CASE.test(path)) return false;
    return (
      this.#router.find(host, path.toLowerCase())?.matcher.beats((this.#twins.get(route) ?? route).matcher) ?? false
    );
  }
}
