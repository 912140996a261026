import type { RouteMatch } from '@conclave/definitions';
import { CaseGuard } from './case-guard.ts';
import { type Routable, Router } from './router.ts';

/** All that finds a route by a request's host and path. Internal APIs are left out. */
export class Routing<Route extends Routable & { readonly api: RouteMatch }> {
  readonly router = new Router<Route>();
  readonly caseGuard: CaseGuard<Route> | undefined;

  constructor(guardsLetterCase: boolean) {
    this.caseGuard = guardsLetterCase ? new CaseGuard() : undefined;
  }

  replace(before: Route | undefined, after: Route | undefined): void {
    for (const each of [this.router, this.caseGuard]) {
      if (before && !before.api.internal) each?.remove(before);
      if (after && !after.api.internal) each?.add(after);
    }
  }
}
