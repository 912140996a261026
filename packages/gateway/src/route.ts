import type { Meter } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import type { Stage } from './call.ts';
import type { CertificatesUsed } from './certificates-used.ts';
import type { RouteMatcher } from './router/matcher.ts';

/** A compiled definition. It never changes: a request that has begun on it ends on it. */
export interface Route {
  readonly api: Api;
  readonly matcher: RouteMatcher;
  readonly stages: readonly Stage[];
  readonly certificates: CertificatesUsed;
  readonly meter: Meter | undefined;
}

/** `My API #billing` is looped to as `my-api`. */
function loopName(name: string): string {
  return name
    .replace(/ ?#.*/s, '')
    .replace(/[^A-Za-z0-9]+/g, '-')
    .toLowerCase();
}

/** The routes that are served, internal ones too. */
export class Routes {
  readonly #byId = new Map<string, Route>();
  readonly #byVersion = new WeakMap<Api, readonly Stage[]>();
  #byName: Map<string, Route[]> | undefined;

  get(id: string): Route | undefined {
    return this.#byId.get(id);
  }

  all(): Route[] {
    return [...this.#byId.values()];
  }

  set(id: string, route: Route | undefined): void {
    if (route) this.#byId.set(id, route);
    else this.#byId.delete(id);
    this.#byName = undefined;
  }

  /** A loop to `self` stays within its version, whose name may have been stripped by then. */
  stagesOf(version: Api): readonly Stage[] | undefined {
    return this.#byVersion.get(version);
  }

  compiled(version: Api, stages: readonly Stage[]): readonly Stage[] {
    this.#byVersion.set(version, stages);
    return stages;
  }

  /**
   * The target of a loop from an API of `tenant`. A name never leads to an API that is another tenant's alone. Among
   * APIs of one name the tenant's own come first, and then the lowest id, so that every node picks alike.
   */
  find(idOrName: string, tenant?: string): Route | undefined {
    const known = this.#byId.get(idOrName);
    if (known || idOrName === '') return known;
    this.#byName ??= this.#named();
    const named = this.#byName.get(loopName(idOrName)) ?? [];
    return (
      named.find(({ api }) => api.orgId === (tenant ?? api.orgId)) ?? named.find(({ api }) => !api.orgId || api.shared)
    );
  }

  #named(): Map<string, Route[]> {
    const byName = new Map<string, Route[]>();
    for (const route of this.all().sort((a, b) => (a.api.id < b.api.id ? -1 : 1))) {
      const name = loopName(route.api.name);
      if (!byName.has(name)) byName.set(name, []);
      byName.get(name)?.push(route);
    }
    return byName;
  }
}
