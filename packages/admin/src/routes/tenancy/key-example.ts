// A request that a key is good for, so that whoever has just made one can try it.
import { inSlices, type JsonObject, type Steps } from '@conclave/core';
import type { Api, CredentialSource, PathTemplate } from '@conclave/definitions';
import { type Grant, grantOf, type KeyContext, type NativeKeys, type Tenants } from '@conclave/keys';
import { z } from 'zod';
import { type Route, route } from '../../route.ts';
import { managerOf } from './common.ts';

export const keyExampleSchema = z.object({
  example: z
    .object({
      api: z.string(),
      url: z.string().describe("On this node's own port, not that of a load balancer"),
      host: z.string().nullable().describe('For the Host header, where the API has one'),
      in: z.enum(['header', 'query', 'cookie']),
      name: z.string().describe('Of the header, parameter or cookie that takes the key'),
    })
    .nullable()
    .describe('Null unless the key alone opens an API with a fixed path and no versions'),
});

type Example = NonNullable<z.output<typeof keyExampleSchema>['example']>;

export interface KeyExampleOptions {
  readonly context: KeyContext;
  readonly keys: NativeKeys;
  readonly tenants: Tenants;
  /** Where the sender of this request can reach the proxy. */
  proxyUrlOf(request: Request): string;
  /** An API's host and path as they were written, which a variable may differ from. */
  pathOf(id: string): string | undefined;
  documentOf(id: string): JsonObject | null | undefined;
}

const textOf = (template: PathTemplate = []): string | undefined =>
  template.every((part) => typeof part === 'string') ? template.join('') : undefined;

function sourceOf({ auth }: Api): CredentialSource | undefined {
  const requirement = auth.requirements.find(({ methods }) => methods.length === 1 && methods[0] === 'token');
  const source = requirement && (requirement.token ?? auth.token);
  return source?.signature ? undefined : source;
}

function exampleOf(api: Api, origin: string): Example | undefined {
  const [host, path, source] = [textOf(api.domain), textOf(api.listenPath), sourceOf(api)];
  const place = (['header', 'query', 'cookie'] as const).find((each) => source?.[each]);
  const isPlain = api.active && !api.internal && !api.versions && !api.tls.clientCertificates && !api.features.deny;
  if (!isPlain || !place || host === undefined || path === undefined) return undefined;
  return { api: api.id, url: origin + (path || '/'), host: host || null, in: place, name: source?.[place] ?? '' };
}

export function keyExampleRoute({ context, keys, tenants, proxyUrlOf, pathOf, documentOf }: KeyExampleOptions): Route {
  /** The model has its variables filled in, which a viewer does not see. */
  const hasVariables = (id: string): boolean =>
    /\$\{|:\/\//.test(pathOf(id) ?? '') || JSON.stringify(documentOf(id)?.auth ?? '').includes('${');
  function* find(grant: Grant, origin: string): Steps<Example | null> {
    for (const api of context.plans.apis()) {
      yield;
      const example = grant.accessTo(api) && exampleOf(api, origin);
      if (example && !hasVariables(api.id)) return example;
    }
    return null;
  }
  return route({
    method: 'GET',
    path: '/tyk/v1/keys/:id/example',
    operationId: 'getKeyExample',
    summary: 'Give the URL of an API that a key opens, and where a request carries the key',
    response: keyExampleSchema,
    errors: ['key_not_found'],
    async handle(call) {
      const key = await keys.get(managerOf(call), call.param('id'));
      const grant = grantOf(context, key, await tenants.get(managerOf(call), key.tenant));
      return { example: key.signing ? null : await inSlices(find(grant, proxyUrlOf(call.request))) };
    },
  });
}
