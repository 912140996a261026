import type { Allowance } from '@conclave/admin';
import type { JsonObject } from '@conclave/core';
import type { Command } from 'commander';
import { bodyOf, calling, type FieldFlags, remote, withFields, withUnset } from '../command.ts';
import { Failure } from '../failure.ts';
import { describeMetering } from '../metering.ts';
import { type Columns, fieldColumns, report, reportList, say, sayFields } from '../output.ts';
import { describeLimit, parseCount, parseList, parseSeconds } from '../values.ts';
import { addHistoryCommands } from './definition-history.ts';
import { deletingDefinition } from './delete-definition.ts';
import { LIMIT_FLAGS } from './keys.ts';

type PlanView = JsonObject & Record<'rate_limit' | 'quota', Allowance | null>;

const FIELDS: FieldFlags = {
  name: ['--name <name>', 'its name'],
  ...LIMIT_FLAGS,
  apis: ['--apis <ids>', 'the APIs that its keys may open; "" for none, and --unset apis for all', parseList],
  pooled: ['--pooled', "all of a tenant's keys share the limits"],
  max_keys: ['--max-keys <number>', 'active keys of one tenant', parseCount],
  max_keys_per_owner: ['--max-keys-per-owner <number>', 'active keys of one owner', parseCount],
  key_prefix: ['--key-prefix <prefix>', 'what its new keys start with'],
  key_lifetime_seconds: ['--key-lifetime <span>', 'how long its new keys live', parseSeconds],
  tenant: ['--tenant <id>', 'whose plan it is'],
  shared: ['--shared', "every tenant's keys may name it"],
};

function describeApis({ apis }: PlanView): unknown {
  return Array.isArray(apis) && apis.length === 0 ? 'none' : apis;
}

const COLUMNS: Columns<PlanView> = {
  ...fieldColumns('id', 'name'),
  rate: ({ rate_limit }) => describeLimit(rate_limit),
  quota: ({ quota }) => describeLimit(quota),
  per: ({ pooled }) => (pooled ? 'tenant' : 'key'),
  'max keys': ({ max_keys }) => max_keys,
  apis: describeApis,
};

function absent(error: unknown): JsonObject {
  if (error instanceof Failure && error.code === 'plan_not_found') return {};
  throw error;
}

export function addPlanCommands(program: Command): void {
  const plans = program.command('plans').description('manage the limits that keys share');

  const example = 'plans set free --rate 10/min --quota 500/month --pooled --max-keys 3';
  withUnset(
    withFields(remote(plans, 'set <id>', 'make a plan, or change the given fields of one', [example]), FIELDS),
  ).action(
    calling(async (client, options, id) => {
      const before = await client.request('GET /tyk/v1/plans/{id}', { path: { id } }).catch(absent);
      const fields = Object.entries({ ...before, ...bodyOf(options, FIELDS) });
      const body = Object.fromEntries(fields.filter(([, value]) => value !== null && value !== ''));
      const plan = await client.request('PUT /tyk/v1/plans/{id}', { path: { id }, body, retry: 'always' });
      report(options, plan, () => say(`${before.id ? 'Changed' : 'Made'} the plan ${id}.`));
    }),
  );

  remote(plans, 'list', 'list the plans, which are all the policies', ['plans list']).action(
    calling(async (client, options) => {
      const { items } = await client.request('GET /tyk/v1/plans');
      reportList(options, [items, false], COLUMNS, 'There is no plan yet. `conclave plans set` makes one.');
    }),
  );

  remote(plans, 'get <id>', 'show a plan', ['plans get free']).action(
    calling(async (client, options, id) => {
      const plan = await client.request('GET /tyk/v1/plans/{id}', { path: { id } });
      const limits = { rate_limit: describeLimit(plan.rate_limit), quota: describeLimit(plan.quota) };
      report(options, plan, () =>
        sayFields({ ...plan, ...limits, ...describeMetering(plan), apis: describeApis(plan) }),
      );
    }),
  );

  const summary = 'delete a plan; its keys open nothing until they have another';
  deletingDefinition(remote(plans, 'delete <id>', summary, ['plans delete free --dry-run']), {
    list: 'plans',
    noun: 'plan',
    read: (client, id) => client.request('GET /tyk/v1/plans/{id}', { path: { id } }),
    remove: (client, id) => client.request('DELETE /tyk/v1/plans/{id}', { path: { id } }),
    describe: (id) => `Deleted the plan ${id}.`,
  });
  addHistoryCommands(plans, { list: 'plans', noun: 'plan', one: 'a plan', id: 'free' });
}
