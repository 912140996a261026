import { hash } from 'node:crypto';
import { type Api, type Endpoint, isLimiting } from '@conclave/definitions';
import type { Access, EndpointAccess, Organisation } from '@conclave/keys';
import type { LimitCheck } from '@conclave/limits';
import type { Limit } from '@conclave/store';
import type { Call } from '../../call.ts';
import { firstRule, ruleFor } from '../../endpoints.ts';
import { allForms, fits } from '../../path-forms.ts';

function endpointOf({ endpoints }: Access, { method: asked, paths }: Call): EndpointAccess | undefined {
  return firstRule(
    endpoints,
    paths,
    ({ method, path }) => method === asked && allForms(paths).some((reading) => fits(path, reading)),
  );
}

/** The tickets of requests that share one rate of the API's, or none. */
class Booth {
  readonly sharedRate: Limit | undefined;
  readonly #limits: Api['limits'];
  readonly #keyless: LimitCheck | undefined;
  readonly #byAccess = new WeakMap<Access | EndpointAccess, LimitCheck>();

  constructor(limits: Api['limits'], sharedRate: Limit | undefined) {
    this.sharedRate = sharedRate;
    this.#limits = limits;
    this.#keyless = sharedRate && { preconditions: [], limits: [sharedRate], offline: 'always' };
  }

  /** Like requests get the very same ticket, and so travel as one claim. */
  ticketFor(call: Call): LimitCheck | undefined {
    const { grant, access } = call;
    if (!grant || !access) return this.#keyless;
    const rated = (access.endpoints.length > 0 && endpointOf(access, call)) || access;
    const known = this.#byAccess.get(rated);
    if (known) return known;
    const { countsKeyRate, countsKeyQuota } = this.#limits;
    const ofKey = [rated.rate ?? [], access.quota ?? [], grant.holder?.limits ?? []].flat();
    const limits = ofKey.filter(({ kind }) => (kind === 'rate' ? countsKeyRate : countsKeyQuota));
    if (this.sharedRate) limits.push(this.sharedRate);
    const ticket: LimitCheck = {
      preconditions: grant.guards,
      limits,
      offline: grant.holder?.signer ? 'never' : 'grace',
    };
    this.#byAccess.set(rated, ticket);
    return ticket;
  }
}

const NO_TICKET: LimitCheck = { preconditions: [], limits: [], offline: 'always' };

/** What the requests to one API must pass. */
export class Tickets {
  readonly #general: Booth;
  readonly #joint = new WeakMap<LimitCheck, { organisation: Organisation; ticket: LimitCheck }>();
  readonly #endpoints: readonly (Endpoint & { readonly booth: Booth })[];

  constructor({ id, limits, rules }: Api) {
    const key = `conclave.rate.api.${id}`;
    this.#general = new Booth(limits, isLimiting(limits.rate) ? { kind: 'rate', key, ...limits.rate } : undefined);
    this.#endpoints = rules.rates.map(({ rate, ...endpoint }) => {
      const name = hash('sha256', `${endpoint.method} ${endpoint.path.text}`).slice(0, 16);
      return { ...endpoint, booth: new Booth(limits, { kind: 'rate', key: `${key}/${name}`, ...rate }) };
    });
  }

  get hasSharedRates(): boolean {
    return this.#general.sharedRate !== undefined || this.#endpoints.length > 0;
  }

  /** The organisation's limits come last. */
  within(organisation: Organisation, own: LimitCheck = NO_TICKET): LimitCheck {
    const known = this.#joint.get(own);
    if (known?.organisation === organisation) return known.ticket;
    const ticket = {
      ...own,
      preconditions: [...own.preconditions, ...organisation.guards],
      limits: [...own.limits, ...organisation.limits],
    };
    this.#joint.set(own, { organisation, ticket });
    return ticket;
  }

  boothFor(call: Call): Booth {
    return ruleFor(this.#endpoints, call)?.booth ?? this.#general;
  }
}
