import type { ListPosition, RecentRequest, RecentRequests, RequestFilter } from '@conclave/analytics';
import {
  type AddressRange,
  ConclaveError,
  errorCatalogue,
  isErrorCode,
  messageOf,
  nearest,
  parseAddressRange,
} from '@conclave/core';
import { badCursor, fromCursor, generationOf, idInLabel, pagingFields, toCursor, visibleKeys } from '@conclave/keys';
import type { Store } from '@conclave/store';
import { z } from 'zod';
import { type Route, type RouteInput, route } from '../route.ts';
import { NAMED, type NameLookup } from './analytics-names.ts';
import { blankAsAbsent, moment, text } from './query-fields.ts';
import { managerOf } from './tenancy/common.ts';

export interface RequestRouteOptions {
  /** Undefined where no requests are kept. */
  readonly requests: RecentRequests | undefined;
  readonly store: Store;
  readonly namesOf: NameLookup;
}

const MAX_ID_LENGTH = 200;
const optional = (description: string) => z.string().nullable().describe(description);
const nameField = optional("Null for what is deleted, unknown or not the caller's to see");

export const requestSchema = z.object({
  request_id: z.string().describe("The response's X-Request-Id"),
  client_request_id: optional('The X-Request-Id that the client sent'),
  time: z.iso.datetime().describe('When it ended'),
  node: optional('Null for the people of a tenant'),
  api_id: optional('Null where no API matched'),
  api_name: nameField,
  version: z.string().nullable(),
  method: z.string(),
  host: optional('Only for a failure'),
  path: z.string().describe('With no query and no credential'),
  status: z.int().describe('499 where the client left first'),
  reason: optional("The error's code, where the gateway rejected the request or could not complete it"),
  stage: optional('Only for a failure: the step at which it ended, as a debug request names it'),
  rule: optional("What rejected it, in words. The people of a tenant get the error's own message"),
  key_id: z.string().nullable(),
  key_name: nameField,
  tenant: optional("The key's, or else the API's"),
  tenant_name: nameField,
  client_address: z.string(),
  target: optional('The target that was tried last; null for the people of a tenant'),
  bytes_in: z.int(),
  bytes_out: z.int(),
  total_ms: z.number(),
  gateway_ms: z.number(),
  upstream_ms: z.number().nullable().describe("Until the head of the upstream's response"),
  model: z.string().optional().describe('This and the rest are only for a request whose cost is metered'),
  tokens: z.int().optional(),
  input_tokens: z.int().optional().describe('With the cached ones'),
  cached_tokens: z.int().optional(),
  output_tokens: z.int().optional(),
  cost_usd: z.number().optional(),
  first_token_ms: z.number().optional().describe("From the request's arrival, for a stream"),
});

type RequestView = z.output<typeof requestSchema>;

const listQuery = z.strictObject({
  api: text,
  key: text.describe("A key's id"),
  tenant: text,
  status: blankAsAbsent(
    z
      .string()
      .trim()
      .toLowerCase()
      .regex(/^([1-9](\d\d|xx)|failed)$/, 'expected a status such as 429 or 4xx, or failed'),
  ).describe('A code, a class such as `4xx`, or `failed` for every request with an error'),
  reason: text.describe("An error's code"),
  address: text.describe("The client's address, or a CIDR range"),
  client_request_id: text,
  from: moment,
  to: moment.describe('Not part of the range'),
  ...pagingFields,
});

function codeIn(written: string): string {
  const code = written.trim().toLowerCase();
  if (isErrorCode(code)) return code;
  const meant = nearest(code, Object.keys(errorCatalogue));
  throw new ConclaveError('invalid_request', `reason: it is no error's code${meant ? `; did you mean ${meant}?` : ''}`);
}

function rangeIn(written: string): AddressRange {
  try {
    return parseAddressRange(written);
  } catch (error) {
    throw new ConclaveError('invalid_request', `address: it ${messageOf(error)}`);
  }
}

function positionIn(cursor: string | undefined): ListPosition | undefined {
  const position = fromCursor(cursor);
  if (position === undefined) return undefined;
  const [, time, id = ''] = /^(\d{1,15}) (.*)$/.exec(position) ?? [];
  if (time === undefined) throw badCursor();
  return { time: Number(time), id };
}

/** Restricts a filter to what the caller may see. A tenant sees nothing of a deleted tenant that had its id. */
async function confined(
  { store }: RequestRouteOptions,
  call: RouteInput<unknown, unknown>,
  filter: RequestFilter,
): Promise<RequestFilter> {
  const manager = managerOf(call);
  if (manager.tenant === undefined) return filter;
  if (manager.tenant !== (filter.tenant ?? manager.tenant)) throw new ConclaveError('tenant_not_found', filter.tenant);
  return {
    ...filter,
    tenant: manager.tenant,
    from: Math.max(filter.from ?? 0, (await generationOf(store, manager.tenant)) ?? 0),
    // A tenant's own API may be called by others' keys or by none, which is for its operators to see.
    ...(manager.isSelfService && { visibleKeys: visibleKeys(store, manager) }),
  };
}

async function viewsOf(
  { namesOf }: RequestRouteOptions,
  requests: readonly RecentRequest[],
  viewer: string | undefined,
): Promise<RequestView[]> {
  const fields = { api: 'api_id', key: 'key_id', tenant: 'tenant' } as const;
  const [apis, keys, tenants] = await Promise.all(
    NAMED.map((kind) => namesOf(kind, [...new Set(requests.flatMap((each) => each[fields[kind]] ?? []))], viewer)),
  );
  return requests.map((request) => {
    const { api_id, key_id, tenant, reason, rule } = request;
    const message = reason && isErrorCode(reason) ? errorCatalogue[reason].message : null;
    return {
      ...request,
      api_name: apis?.get(api_id ?? '') ?? null,
      key_name: keys?.get(key_id ?? '') ?? null,
      tenant_name: tenants?.get(tenant ?? '') ?? null,
      // Rules, nodes and targets tell of the operator's own set-up.
      ...(viewer === undefined ? { rule: rule ?? message } : { rule: message, node: null, target: null }),
    };
  });
}

/** `title` tells the operations of the admin API from those of self-service. */
export function requestRoutes(options: RequestRouteOptions, path: string, title: 'Request' | 'OwnRequest'): Route[] {
  const kept = (): RecentRequests => {
    if (!options.requests) throw new ConclaveError('recent_requests_off');
    return options.requests;
  };
  return [
    route({
      method: 'GET',
      path,
      operationId: `list${title}s`,
      summary: 'List recent requests to any node, the newest first',
      tenantAware: true,
      query: listQuery,
      response: z.object({ items: z.array(requestSchema), next_cursor: z.string().nullable() }),
      errors: ['recent_requests_off', 'searches_busy', 'tenant_not_found'],
      async handle(call) {
        const { limit, cursor, key, reason, address, client_request_id: clientRequestId, ...rest } = call.query;
        if ((rest.from ?? 0) > (rest.to ?? Infinity))
          throw new ConclaveError('invalid_request', 'from: it is after `to`');
        const filter = await confined(options, call, {
          ...rest,
          clientRequestId,
          reason: reason && codeIn(reason),
          address: address === undefined ? undefined : rangeIn(address),
          key: key && (idInLabel(key) ?? key),
        });
        const { items, next } = await kept().list(filter, limit, positionIn(cursor));
        return {
          items: await viewsOf(options, items, call.principal.tenant),
          next_cursor: next ? toCursor(`${next.time} ${next.id}`) : null,
        };
      },
    }),
    route({
      method: 'GET',
      path: `${path}/:request_id`,
      operationId: `get${title}`,
      summary: "Read a recent request by its response's X-Request-Id, or the latest with this id of its client's",
      tenantAware: true,
      response: requestSchema,
      errors: ['request_not_found', 'recent_requests_off', 'searches_busy'],
      async handle(call) {
        const id = call.param('request_id').trim().slice(0, MAX_ID_LENGTH);
        const found = await kept().get(id, await confined(options, call, {}));
        if (!found) throw new ConclaveError('request_not_found');
        return (await viewsOf(options, [found], call.principal.tenant))[0] as RequestView;
      },
    }),
  ];
}
