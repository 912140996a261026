import { ConclaveError } from '@conclave/core';
import { type Catalogue, MAX_DEFINITIONS, nameOf } from '@conclave/definitions';
import { definitionIdField, dependentsOf, dependentsSchema, type Referring, type SearchDeps } from '@conclave/keys';
import { z } from 'zod';
import { type Route, route } from '../../route.ts';

const ids = z.array(definitionIdField).max(MAX_DEFINITIONS).default([]);

const KINDS = [
  { kind: 'api', plural: 'apis', title: 'Api', noun: 'an API', notFound: 'api_not_found' },
  { kind: 'policy', plural: 'plans', title: 'Plan', noun: 'a plan', notFound: 'plan_not_found' },
] as const;

export function dependentsRoutes(deps: SearchDeps, catalogue: Catalogue, referring: Referring): Route[] {
  return [
    ...KINDS.map(({ kind, plural, title, noun, notFound }) =>
      route({
        method: 'GET',
        path: `/tyk/v1/${plural}/:id/dependents`,
        operationId: `get${title}Dependents`,
        summary: `Count and name what depends on ${noun}, also on a deleted one`,
        response: dependentsSchema,
        errors: [notFound],
        handle({ param }) {
          const id = param('id');
          if (!catalogue.record(nameOf({ kind, id }))) throw new ConclaveError(notFound);
          return dependentsOf(deps, referring, kind === 'api' ? [id] : [], kind === 'api' ? [] : [id]);
        },
      }),
    ),
    route({
      method: 'POST',
      path: '/tyk/v1/dependents',
      operationId: 'countDependents',
      retry: 'always',
      summary: 'Count and name what depends on any of several APIs and plans; it changes nothing',
      role: 'viewer',
      body: z.strictObject({ apis: ids, plans: ids }),
      response: dependentsSchema,
      handle: ({ body }) => dependentsOf(deps, referring, body.apis, body.plans),
    }),
  ];
}
