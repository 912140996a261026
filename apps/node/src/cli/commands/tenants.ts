import { isJsonObject, type JsonObject } from '@conclave/core';
import type { Command } from 'commander';
import { route } from '../client.ts';
import {
  bodyOf,
  calling,
  type FieldFlags,
  limitOf,
  type Paging,
  remote,
  withFields,
  withPaging,
  withUnset,
} from '../command.ts';
import { Failure } from '../failure.ts';
import { describeMetering, METERING_FLAGS, saySpend } from '../metering.ts';
import { type Columns, fieldColumns, report, reportList, say, sayFields } from '../output.ts';
import { resourceActions } from '../resource-actions.ts';
import { parseList, parseObject } from '../values.ts';
import { sayIssued } from './keys.ts';
import { addTopUpCommand } from './tenants-top-up.ts';

const FIELDS: FieldFlags = {
  name: ['--name <name>', 'its name'],
  plan: ['--plan <id>', 'for each of its keys that names none'],
  permissions: ['--permissions <scopes>', 'no key of its has a scope beyond these', parseList],
  shared_apis: ['--shared-apis <ids>', "others' APIs that its keys may name", parseList],
  shared_plans: ['--shared-plans <ids>', "others' plans that its keys may name", parseList],
  spread: ['--spread', "count its keys' use on all the shards of a Redis Cluster; cannot be undone"],
  ...METERING_FLAGS,
  metadata: ['--metadata <json>', 'an object of your own', parseObject],
};

const COLUMNS: Columns<JsonObject> = {
  ...fieldColumns('id', 'name'),
  plan: ({ plan, plan_status }) =>
    ['disabled', 'deleted'].includes(String(plan_status)) ? `${plan} (${plan_status})` : plan,
  status: ({ disabled }) => (disabled ? 'disabled' : 'active'),
  'active keys': ({ active_keys }) => active_keys,
  created: ({ created_at }) => created_at,
};

const actions = resourceActions('tenant', (id) => route`/tyk/v1/tenants/${id}`);

/** A node of an earlier release has no such route, and meters nothing. */
function noSpend(error: unknown): { items: [] } {
  if (error instanceof Failure && error.code === 'admin_route_not_found') return { items: [] };
  throw error;
}

export function addTenantCommands(program: Command): void {
  const tenants = program.command('tenants').description('manage the organisations that keys belong to');

  withFields(
    remote(tenants, 'create <id>', 'make a tenant', ['tenants create acme --name Acme --plan free --first-key']),
    FIELDS,
  )
    .option('--first-key', 'also make a key named "Default"')
    .action(
      calling<{ firstKey?: boolean }>(async (client, options, id) => {
        const body = { id, first_key: options.firstKey, ...bodyOf(options, FIELDS) };
        const tenant = await client.request('POST /tyk/v1/tenants', { body });
        report(options, tenant, () => {
          say(`Made the tenant ${id}.`);
          if (isJsonObject(tenant.first_key)) sayIssued(tenant.first_key);
        });
      }),
    );

  withPaging(remote(tenants, 'list', 'list the tenants', ['tenants list'])).action(
    calling<Paging>(async (client, options) => {
      const found = await client.list('GET /tyk/v1/tenants', {}, limitOf(options));
      reportList(options, found, COLUMNS, 'There is no tenant yet. `conclave tenants create` makes one.');
    }),
  );

  remote(tenants, 'get <id>', 'show a tenant, and what is spent of its budgets and credit', [
    'tenants get acme',
  ]).action(
    calling(async (client, options, id) => {
      const path = { tenant: id };
      const tenant = await client.request('GET /tyk/v1/tenants/{tenant}', { path });
      const { items: spend } = await client.request('GET /tyk/v1/tenants/{tenant}/spend', { path }).catch(noSpend);
      report(options, { ...tenant, spend }, () => {
        sayFields({ ...tenant, ...describeMetering(tenant) });
        saySpend(spend);
      });
    }),
  );

  remote(tenants, 'usage <id>', "count a tenant's requests on each of the last 30 days", ['tenants usage acme']).action(
    calling(async (client, options, id) => {
      const { items } = await client.request('GET /tyk/v1/tenants/{tenant}/usage', { path: { tenant: id } });
      reportList(options, [items, false], { date: ({ date }) => date, requests: ({ requests }) => requests }, '');
    }),
  );

  withUnset(
    withFields(remote(tenants, 'edit <id>', 'change a tenant', ['tenants edit acme --plan pro']), FIELDS),
  ).action(actions.edit(FIELDS));

  addTopUpCommand(tenants);

  for (const [verb, summary] of Object.entries({ disable: "reject a tenant's keys", enable: 'let them work again' })) {
    remote(tenants, `${verb} <id>`, summary, [`tenants ${verb} acme`]).action(actions.toggle(verb));
  }

  remote(tenants, 'delete <id>', 'delete a tenant that has no keys, owners or tokens left', [
    'tenants delete acme',
  ]).action(actions.delete);
}
