import { hash } from 'node:crypto';
import type { PluginUse } from '@conclave/definitions';
import type { Grant } from '@conclave/keys';
import type { Caller, Context, Host, Log, Store } from '@conclave/plugin/runtime';
import type { MetricDeps, RequestContext, Slot, SubrequestDeps } from '../../pipeline/index.ts';
import type { PluginInstance } from '../instance.ts';
import { pluginFetch } from '../services/fetch.ts';
import type { LogScope } from '../services/log.ts';
import { RequestMessage } from './messages.ts';
import { paramsOf } from './params.ts';
import { pathOf } from './target.ts';

/** One item of an API's `plugins`, ready to run. */
export interface BoundPlugin {
  readonly use: PluginUse;
  readonly instance: PluginInstance;
  readonly deps: SubrequestDeps & MetricDeps;
  readonly state: Slot<Context['state']>;
}

function callerOf({ id, keyOwner, orgId, policyIds, metadata }: Grant): Caller {
  return {
    // The id of a key that is not native may be the key itself.
    id: keyOwner ? (keyOwner.subject ?? id) : hash('sha256', id).slice(0, 32),
    plan: policyIds[0],
    tenant: orgId || undefined,
    // Copies, since other requests share the grant.
    scopes: [...(keyOwner?.scopes ?? [])],
    metadata: structuredClone(metadata),
  };
}

/** What one call of a hook can reach. Each part is made when it is asked for. */
export class RequestHost implements Host {
  readonly request: RequestMessage;
  readonly #ctx: RequestContext;
  readonly #plugin: BoundPlugin;
  readonly #outlivesClient: boolean;
  #caller: Caller | undefined;
  #params: Context['params'] | undefined;

  constructor(ctx: RequestContext, plugin: BoundPlugin, outlivesClient: boolean) {
    this.request = new RequestMessage(ctx);
    this.#ctx = ctx;
    this.#plugin = plugin;
    this.#outlivesClient = outlivesClient;
  }

  get id(): string {
    return this.#ctx.exchange.requestId;
  }

  get address(): string {
    return this.#ctx.exchange.clientAddress;
  }

  get method(): string {
    return this.#ctx.exchange.method;
  }

  get location(): string {
    const { exchange } = this.#ctx;
    // The listener has set this header, going by `trusted_proxies`.
    const isSecure = exchange.secure || exchange.header('x-forwarded-proto') === 'https';
    return `${isSecure ? 'https' : 'http'}://${exchange.host || 'localhost'}${exchange.path}`;
  }

  get path(): string {
    return pathOf(this.#ctx);
  }

  get query(): string {
    return (this.#ctx.target ?? this.#ctx.exchange).query;
  }

  get caller(): Caller | undefined {
    const { grant = this.#ctx.caller.earlierGrant } = this.#ctx.caller;
    this.#caller ??= grant && callerOf(grant);
    return this.#caller;
  }

  get params(): Context['params'] {
    this.#params ??= paramsOf(this.#ctx);
    return this.#params;
  }

  get state(): Context['state'] {
    const state = this.#plugin.state.get(this.#ctx) ?? {};
    this.#plugin.state.set(this.#ctx, state);
    return state;
  }

  get logScope(): LogScope {
    const { api, exchange, caller } = this.#ctx;
    // A JWT's credential is its subject, which is no secret.
    return { fields: { api: api.id, request_id: exchange.requestId }, secrets: [caller.jwt ?? caller.credential] };
  }

  get log(): Log {
    return this.#plugin.instance.module.log.scoped(this.logScope);
  }

  get store(): Store {
    return this.#plugin.instance.module.store;
  }

  get fetch(): Context['fetch'] {
    const { use, deps } = this.#plugin;
    const options = { timeoutMs: use.timeoutMs, outlivesClient: this.#outlivesClient };
    return async (input, init) => pluginFetch(new Request(input, init), this.#ctx, options, deps);
  }

  get secret(): Context['secret'] {
    return this.#plugin.instance.secret;
  }

  get count(): Context['count'] {
    return this.#plugin.instance.module.count;
  }
}
