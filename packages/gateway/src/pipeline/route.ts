import type { Meter } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import type { RouteMatcher } from '../router/matcher.ts';
import type { CertificatesUsed } from './certificates-used.ts';
import type { Pipeline } from './pipeline.ts';

/** A compiled definition. It never changes: a request that has begun on it ends on it. */
export interface CompiledRoute {
  readonly api: Api;
  readonly matcher: RouteMatcher;
  readonly pipeline: Pipeline;
  readonly certificates: CertificatesUsed;
  readonly meter: Meter | undefined;
}

/** `My API #billing` is redirected to as `my-api`. */
export function redirectName(name: string): string {
  return name
    .replace(/ ?#.*/s, '')
    .replace(/[^A-Za-z0-9]+/g, '-')
    .toLowerCase();
}

/** The routes that are served, internal ones too. */
export class Routes {
  readonly #byId = new Map<string, CompiledRoute>();

  #byName: Map<string, CompiledRoute[]> | undefined;

  get(id: string): CompiledRoute | undefined {
    return this.#byId.get(id);
  }

  all(): CompiledRoute[] {
    return [...this.#byId.values()];
  }

  set(id: string, route: CompiledRoute | undefined): void {
    if (route) this.#byId.set(id, route);
    else this.#byId.delete(id);
    this.#byName = undefined;
  }

  /**
   * The target of an internal redirect from an API of `tenant`. A name never leads to an API that is another tenant's
   * alone. Among APIs of one name the tenant's own come first, and then the lowest id, so that every node picks alike.
   */
  find(idOrName: string, tenant?: string): CompiledRoute | undefined {
    const known = this.#byId.get(idOrName);
    if (known || idOrName === '') return known;
    this.#byName ??= this.#named();
    const named = this.#byName.get(redirectName(idOrName)) ?? [];
    return (
      named.find(({ api }) => api.orgId === (tenant ?? api.orgId)) ?? named.find(({ api }) => !api.orgId || api.shared)
    );
  }

  #named(): Map<string, CompiledRoute[]> {
    const byName = new Map<string, CompiledRoute[]>();
    for (const route of this.all().sort((a, b) => (a.api.id < b.api.id ? -1 : 1))) {
      const name = redirectName(route.api.name);
      if (!byName.has(name)) byName.set(name, []);
      byName.get(name)?.push(route);
    }
    return byName;
  }
}
