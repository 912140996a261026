import type { RecentRequest } from '@conclave/admin';
import { messageOf } from '@conclave/core';
import { type Command, InvalidArgumentError } from 'commander';
import type { Client } from '../client.ts';
import { calling, limitOf, type Paging, remote, withPaging } from '../command.ts';
import { dollars } from '../metering.ts';
import { type Columns, fieldColumns, report, reportList, sayFields, withName } from '../output.ts';
import { parseCount, parseEnd, parseMoment, parseSeconds } from '../values.ts';
import { keyIdOf, withKeyFilter } from './key-ids.ts';
import { type RequestQuery, tail } from './requests-tail.ts';

type Filter = Partial<
  Record<'api' | 'keyId' | 'tenant' | 'status' | 'reason' | 'address' | 'clientId' | 'since' | 'until', string>
>;

const COLUMNS: Columns<RecentRequest> = {
  id: ({ request_id }) => request_id,
  ...fieldColumns('time', 'status'),
  request: ({ method, path }) => `${method} ${path}`,
  key: ({ key_id, key_name }) => key_id && withName(key_id, key_name),
  ...fieldColumns('tenant'),
  ms: ({ total_ms }) => total_ms.toFixed(1),
  outcome: ({ reason, target }) => reason ?? target,
};

/** Only for a list in which some request has a cost. */
const COST_COLUMNS: Columns<RecentRequest> = {
  ...fieldColumns('model', 'tokens'),
  cost: ({ cost_usd }) => (cost_usd === undefined ? undefined : dollars(cost_usd)),
};

const SPAN = /^\d+(\.\d+)? ?[a-z]{1,7}$/i;
/** A span is that long before now. */
const orSpan = (parse: (text: string) => string) => (text: string) => {
  try {
    return SPAN.test(text) ? new Date(Date.now() - parseSeconds(text) * 1000).toISOString() : parse(text);
  } catch (error) {
    throw new InvalidArgumentError(`${messageOf(error)} A span before now will do too, such as 15m, 2h or 3d.`);
  }
};

function withFilters(command: Command): Command {
  return withKeyFilter(command)
    .option('--api <id>', 'to this API')
    .option('--tenant <id>', 'of this tenant')
    .option('--status <status>', 'such as 429 or 5xx, or failed for every error')
    .option('--reason <code>', 'with this error, such as quota_exceeded')
    .option('--address <address>', 'from this address or CIDR range')
    .option('--client-id <id>', 'with this X-Request-Id from its client');
}

async function queryOf(client: Client, options: Filter): Promise<RequestQuery> {
  const { api, tenant, status, reason, address, since, until } = options;
  const key = options.keyId && (await keyIdOf(client, options.keyId));
  return {
    api,
    key,
    tenant,
    status,
    reason,
    address,
    client_request_id: options.clientId,
    from: since,
    to: until && new Date(Date.parse(until) + 1).toJSON(),
  };
}

function sayRequest(request: RecentRequest): void {
  const { api_id, api_name, key_id, key_name, tenant, tenant_name, method, path, ...rest } = request;
  const { request_id, time, status, reason, rule, stage, target, ...details } = rest;
  const fields = {
    ...{ request_id, time, request: `${method} ${path}`, status, reason, rule, stage, target },
    api: api_id && withName(api_id, api_name),
    key: key_id && withName(key_id, key_name),
    tenant: tenant && withName(tenant, tenant_name),
    ...details,
  };
  sayFields(Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null)));
}

export function addRequestCommands(program: Command): void {
  const requests = program
    .command('requests')
    .description('find a recent request to any node, and see what became of it');

  remote(requests, 'get <id>', 'show one request by its X-Request-Id', [
    'requests get 3f0c6a52-7b1e-4c8d-9a41-100000004217',
  ]).action(
    calling(async (client, options, written) => {
      const request_id = written.replace(/^\s*x-(conclave-)?request-id:/i, '').trim();
      const request = await client.request('GET /tyk/v1/requests/{request_id}', { path: { request_id } });
      report(options, request, () => sayRequest(request));
    }),
  );

  withPaging(
    withFilters(
      remote(requests, 'list', 'list requests, the newest first', [
        'requests list --tenant acme --status failed --since 2h',
      ]),
    ),
  )
    .option('--since <time>', 'from then on; also a span before now, such as 15m', orSpan(parseMoment))
    .option('--until <time>', 'up to the end of that day, minute or second', orSpan(parseEnd))
    .action(
      calling<Filter & Paging>(async (client, options) => {
        const found = await client.list(
          'GET /tyk/v1/requests',
          { query: await queryOf(client, options) },
          limitOf(options),
        );
        reportList(
          options,
          found,
          found[0].some(({ tokens }) => tokens !== undefined) ? { ...COLUMNS, ...COST_COLUMNS } : COLUMNS,
          'No recent request matches. An API, a key or a tenant is given by its exact id.',
        );
      }),
    );

  withFilters(remote(requests, 'tail', 'follow requests until Ctrl-C', ['requests tail --api shop --status 5xx']))
    .option('--count <number>', 'end after so many', parseCount)
    .action(
      calling<Filter & { count?: number }>(async (client, options) =>
        tail(client, await queryOf(client, options), options),
      ),
    );
}
