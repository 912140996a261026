import { ConclaveError, type JsonObject } from '@conclave/core';
import { type Definitions, formatOf, MAX_DOCUMENT_BYTES, type Policy } from '@conclave/definitions';
import { describePlan, type KeyContext, planSchema, planViewSchema } from '@conclave/keys';
import { z } from 'zod';
import { documentOf, type Route, type RouteInput, route, warningsField, warningsOf } from '../../route.ts';
import { definitionPageQuery, definitionPageSchemaOf, pageOfDefinitions } from '../definition-pages.ts';
import { commitEdit, DEFINITION_ERRORS, editedSchema, WRITE_ERRORS } from '../definitions.ts';
import { deletedSchema } from './common.ts';

const PATH = '/tyk/v1/plans';

/** Beside the plans and not in them, since a plan that was read can be written back as it is. */
export const planProblemsSchema = z.array(
  z.object({
    id: z.string(),
    disabled: z.boolean().describe('It is inactive, or suspends its keys'),
    missing_apis: z.int().describe('How many of the APIs that it lists do not exist'),
  }),
);

/** Builds the policy document of a plan. It keeps the fields of `before` that a plan's short form lacks. */
type PlanWriter = (id: string, plan: z.output<typeof planSchema>, before: JsonObject | undefined) => JsonObject;

/** Plans are policies, so the master writes them, and they have a history. */
export function planRoutes(definitions: Definitions, { plans }: KeyContext, writePlan: PlanWriter): Route[] {
  function describe(id: string): object {
    const policy = plans.policyOf(id);
    if (!policy) throw new ConclaveError('plan_not_found');
    return describePlan(policy);
  }

  function problemsOf(id: string): z.output<typeof planProblemsSchema> {
    const { active, suspendsKeys, gives, rights } = plans.policyOf(id) ?? {};
    const missing_apis = gives?.access ? [...(rights?.keys() ?? [])].filter((api) => !plans.apiOf(api)).length : 0;
    const disabled = !active || Boolean(suspendsKeys);
    return disabled || missing_apis > 0 ? [{ id, disabled, missing_apis }] : [];
  }

  async function save(call: RouteInput<unknown, z.output<typeof planSchema>>, id: string | undefined): Promise<object> {
    if (id === undefined) throw new ConclaveError('invalid_request', 'id: is required');
    if ((call.body.id ?? id) !== id) throw new ConclaveError('policy_id_mismatch');
    const unknown = call.body.apis?.find((api) => !plans.apiOf(api));
    if (unknown) throw new ConclaveError('invalid_request', `apis: there is no API ${unknown}`);
    const before = await definitions.get({ kind: 'policy', id });
    const document = writePlan(id, call.body, before?.document ?? undefined);
    const edit = { kind: 'policy', id, document } as const;
    const saved: { warnings?: string[] } = await commitEdit(definitions, call, edit, before ? 'modified' : 'added');
    return { ...describe(id), ...warningsOf(saved.warnings ?? []) };
  }

  const writing = {
    body: planSchema,
    response: planViewSchema.extend(warningsField),
    errors: ['invalid_definition', 'plan_exists', 'stale_write', 'master_unavailable'],
  } as const;
  return [
    route({
      method: 'GET',
      path: PATH,
      operationId: 'listPlans',
      summary: 'List every policy as a plan, in order of id',
      query: definitionPageQuery,
      response: definitionPageSchemaOf(planViewSchema).extend({ problems: planProblemsSchema }),
      async handle(input) {
        const textsOf = ({ id, name, orgId }: Policy): string[] => [id, name, orgId];
        const page = await pageOfDefinitions({ entries: plans.policies(), textsOf, describe: describePlan }, input);
        return { ...page, problems: page.items.flatMap(({ id }) => problemsOf(id)) };
      },
    }),
    route({
      ...writing,
      method: 'POST',
      path: PATH,
      operationId: 'addPlan',
      retry: 'with_key',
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
      retry: 'with_key',
      summary: 'Add or replace a plan; policy fields that a plan lacks are kept',
      handle: (call) => save(call, call.param('id')),
    }),
    route({
      method: 'PUT',
      path: `${PATH}/:id/document`,
      operationId: 'putPlanDocument',
      retry: 'with_key',
      summary: "Add or replace a whole plan, in our own format or as a policy of Tyk's, as JSON or YAML",
      document: documentOf('AnyPlan'),
      maxBodyBytes: MAX_DOCUMENT_BYTES,
      takesYaml: true,
      response: editedSchema,
      errors: ['id_mismatch', 'plan_exists', 'format_not_supported', ...DEFINITION_ERRORS, ...WRITE_ERRORS],
      async handle(call) {
        const id = call.param('id');
        const format = formatOf(definitions.catalogue.formats, 'policy', call.document);
        if ((format.idOf(call.document) ?? id) !== id) throw new ConclaveError('id_mismatch');
        const edit = { kind: 'policy', id, document: format.withId(call.document, id) } as const;
        return commitEdit(definitions, call, edit, (await definitions.get(edit)) ? 'modified' : 'added');
      },
    }),
    route({
      method: 'DELETE',
      path: `${PATH}/:id`,
      operationId: 'deletePlan',
      retry: 'with_key',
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
