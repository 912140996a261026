import { type Api, isLimiting } from '@conclave/definitions';
import type { Access, EndpointAccess, Grant } from '@conclave/keys';
import type { Limit, Ticket } from '@conclave/limits';
import type { Call } from '../../call.ts';
import { fits } from '../../readings.ts';

function endpointOf({ endpoints }: Access, { exchange, paths }: Call): EndpointAccess | undefined {
  return endpoints.find(
    ({ method, path }) =>
      method === exchange.method &&
      (fits(path, paths.sent) || (paths.decoded !== paths.sent && fits(path, paths.decoded))),
  );
}

/** What the requests to one API must pass. Like requests get the very same ticket, and so travel as one claim. */
export class Tickets {
  /** The rate that all callers share. */
  readonly apiRate: Limit | undefined;
  readonly #limits: Api['limits'];
  readonly #keyless: Ticket | undefined;
  readonly #byAccess = new WeakMap<Access | EndpointAccess, Ticket>();

  constructor({ id, limits }: Api) {
    this.#limits = limits;
    this.apiRate = isLimiting(limits.rate)
      ? { kind: 'rate', key: `conclave.rate.api.${id}`, ...limits.rate }
      : undefined;
    this.#keyless = this.apiRate && { guards: [], limits: [this.apiRate], offline: 'always' };
  }

  for(call: Call): Ticket | undefined {
    const { grant, access } = call;
    if (!grant || !access) return this.#keyless;
    const rated = (access.endpoints.length > 0 && endpointOf(access, call)) || access;
    return this.#byAccess.get(rated) ?? this.#make(grant, access, rated);
  }

  #make({ guards }: Grant, { quota }: Access, rated: Access | EndpointAccess): Ticket {
    const { countsKeyRate, countsKeyQuota } = this.#limits;
    const limits = [countsKeyRate ? rated.rate : undefined, countsKeyQuota ? quota : undefined, this.apiRate];
    const ticket: Ticket = { guards, limits: limits.filter((limit) => limit !== undefined), offline: 'grace' };
    this.#byAccess.set(rated, ticket);
    return ticket;
  }
}
