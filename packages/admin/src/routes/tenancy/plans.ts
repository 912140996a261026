import { ConclaveError, type JsonObject } from '@conclave/core';
import type { Definitions } from '@conclave/definitions';
import { describePlan, type KeyContext, planSchema, planViewSchema } from '@conclave/keys';
import type { z } from 'zod';
import { type Route, type RouteInput, route, warningsField, warningsOf } from '../../route.ts';
import { commitEdit } from '../definitions.ts';
import { deletedSchema, pageSchemaOf } from './common.ts';

const PATH = '/tyk/v1/plans';

/** Builds the policy document of a plan. It keeps the fields of `before` that a plan's short form lacks. */
type PlanWriter = (id: string, plan: z.output<typeof planSchema>, before: JsonObject | undefined) => JsonObject;

/** Plans are policies, so the master writes them, and they have a history. */
export function planRoutes(definitions: Definitions, { plans }: KeyContext, documentOf: PlanWriter): Route[] {
  function describe(id: string): object {
    const policy = plans.policyOf(id);
    if (!policy) throw new ConclaveError('plan_not_found');
    return describePlan(policy);
  }

  async function save(call: RouteInput<unknown, z.output<typeof planSchema>>, id: string | undefined): Promise<object> {
    if (id === undefined) throw new ConclaveError('invalid_request', 'id: is required');
    if ((call.body.id ?? id) !== id) throw new ConclaveError('policy_id_mismatch');
    const unknown = call.body.apis?.find((api) => !plans.apiOf(api));
    if (unknown) throw new ConclaveError('invalid_request', `apis: there is no API ${unknown}`);
    const before = await definitions.get({ kind: 'policy', id });
    const document = documentOf(id, call.body, before?.document ?? undefined);
    const edit = { kind: 'policy', id, document } as const;
    const saved: { warnings?: string[] } = await commitEdit(definitions, call, edit, before ? 'modified' : 'added');
    return { ...describe(id), ...warningsOf(saved.warnings ?? []) };
  }

  const writing = {
    body: planSchema,
    response: planViewSchema.extend(warningsField),
    errors: ['invalid_definition', 'master_unavailable'],
  } as const;
  return [
    route({
      method: 'GET',
      path: PATH,
      operationId: 'listPlans',
      summary: 'List every policy as a plan, in order of id',
      response: pageSchemaOf(planViewSchema),
      handle: () => ({ items: plans.policies().map(describePlan), next_cursor: null }),
    }),
    route({
      ...writing,
      method: 'POST',
      path: PATH,
      operationId: 'addPlan',
      summary: 'Add a plan, or replace the one with its id',
      status: 201,
      handle: (call) => save(call, call.body.id),
    }),
    route({
      method: 'GET',
      path: `${PATH}/:id`,
      operationId: 'getPlan',
      summary: 'Read a policy as a plan',
      response: planViewSchema,
      errors: ['plan_not_found'],
      handle: ({ param }) => describe(param('id')),
    }),
    route({
      ...writing,
      method: 'PUT',
      path: `${PATH}/:id`,
      operationId: 'putPlan',
      summary: 'Add or replace a plan; policy fields that a plan lacks are kept',
      handle: (call) => save(call, call.param('id')),
    }),
    route({
      method: 'DELETE',
      path: `${PATH}/:id`,
      operationId: 'deletePlan',
      summary: 'Delete a plan; its keys open nothing until they have another',
      response: deletedSchema,
      errors: ['plan_not_found', 'master_unavailable'],
      async handle(call) {
        const id = call.param('id');
        describe(id);
        await commitEdit(definitions, call, { kind: 'policy', id, document: null }, 'deleted');
        return { id, deleted: true };
      },
    }),
  ];
}
