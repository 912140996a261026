import { MIB, querySwitch, type Route, route, warningsField, warningsOf } from '@conclave/admin';
import { z } from 'zod';
import type { CompatOptions } from '../compat.ts';
import type { Organisations } from '../keys/organisations.ts';
import { sessionSchema } from '../keys/session.ts';
import { sessionWarnings } from './session-warnings.ts';

const NOT_ENFORCED = 'The record has no effect until enforce_org_quotas is set in the config';

const changeSchema = z.object({
  key: z.string(),
  status: z.literal('ok'),
  action: z.enum(['added', 'modified', 'deleted']),
  ...warningsField,
});

export function organisationRoutes(organisations: Organisations, compat: CompatOptions, isEnforced: boolean): Route[] {
  const path = '/tyk/org/keys/:id';
  const writing = (method: 'POST' | 'PUT', operationId: string, action: string): Route =>
    route({
      method,
      path,
      operationId,
      summary: 'Set the limits that all the APIs of an organisation share, or disable it',
      query: z.object({ reset_quota: querySwitch.describe('Its quota is made whole') }),
      document: sessionSchema,
      maxBodyBytes: 4 * MIB,
      response: changeSchema,
      errors: ['invalid_key'],
      async handle(input) {
        const { author, param, document, query } = input;
        await organisations.write(author, param('id'), document, query.reset_quota);
        const warnings = [...(isEnforced ? [] : [NOT_ENFORCED]), ...(await sessionWarnings(input, { compat }))];
        return { key: param('id'), status: 'ok', action, ...warningsOf(warnings) };
      },
    });
  return [
    route({
      method: 'GET',
      path: '/tyk/org/keys',
      operationId: 'listOrgKeys',
      summary: 'List the organisations that have limits',
      query: z.object({ filter: z.string().max(200).default('').describe('Only ids that begin so') }),
      response: z.object({ keys: z.array(z.string()) }),
      errors: ['too_many_keys'],
      handle: async ({ query }) => ({ keys: await organisations.list(query.filter) }),
    }),
    route({
      method: 'GET',
      path,
      operationId: 'getOrgKey',
      summary: 'Read the limits of an organisation, and the quota that it has left',
      response: sessionSchema,
      errors: ['org_not_found'],
      handle: ({ param }) => organisations.read(param('id')),
    }),
    writing('POST', 'addOrgKey', 'added'),
    writing('PUT', 'updateOrgKey', 'modified'),
    route({
      method: 'DELETE',
      path,
      operationId: 'deleteOrgKey',
      summary: 'Lift the limits of an organisation',
      response: changeSchema,
      errors: ['org_not_found'],
      async handle({ author, param }) {
        await organisations.delete(author, param('id'));
        return { key: param('id'), status: 'ok', action: 'deleted' };
      },
    }),
  ];
}
