import type { Api, Catalogue, Models, Policy } from '@conclave/definitions';
import type { PlanLookup } from './context.ts';

interface Lists {
  readonly apis: Api[];
  readonly policies: Policy[];
  readonly prefixes: ReadonlySet<string | undefined>;
}

/** The lists are made when first asked for after a change. */
export function planLookupOf(catalogue: Catalogue, defaultPrefix: string): PlanLookup {
  let known: Lists | undefined;
  catalogue.on('applied', () => {
    known = undefined;
  });

  function modelsOf<Kind extends 'api' | 'policy'>(wanted: Kind): Models[Kind][] {
    const ids = catalogue.records().flatMap(({ kind, id }) => (kind === wanted ? [id] : []));
    return ids.sort().flatMap((id) => catalogue.model(wanted, id) ?? []);
  }

  function lists(): Lists {
    if (known) return known;
    const policies = modelsOf('policy');
    known = { apis: modelsOf('api'), policies, prefixes: new Set(policies.map(({ plan }) => plan?.keyPrefix)) };
    return known;
  }

  return {
    policyOf: (id) => catalogue.model('policy', id),
    apiOf: (id) => catalogue.model('api', id),
    apis: () => lists().apis,
    policies: () => lists().policies,
    isPrefix: (prefix) => prefix === defaultPrefix || lists().prefixes.has(prefix),
  };
}
