import type { MaybePromise } from '@conclave/core';
import { fallbacks } from '../../pipeline/fallbacks.ts';
import {
  defineFeature,
  type HookResult,
  type MetricDeps,
  REAUTHENTICATE,
  type RequestContext,
  reject,
  respond,
  Slot,
} from '../../pipeline/index.ts';
import { payerOf, quotes } from '../../pipeline/quote.ts';
import { ModelCall } from './call.ts';
import { type LlmSettings, llmSchema } from './config.ts';
import { estimateOf, type Situation } from './estimate.ts';
import { filterModels, isOffered } from './model-list.ts';
import { concealKey, setProviderKey } from './provider-key.ts';
import { PROVIDERS, type Protocol, type Provider } from './providers.ts';
import { type ModelRequest, readRequest } from './request.ts';

const errors = {
  model_request_invalid: { status: 400, message: 'The request to the model is not valid' },
  cost_unknown: { status: 400, message: 'The cost of the request cannot be estimated, and the key has a budget' },
  model_forbidden: { status: 403, message: 'The key gives no access to this model' },
  model_not_priced: { status: 403, message: 'The model has no price, and the key has a budget in money' },
  provider_key_rejected: { status: 502, message: "The provider does not accept the gateway's key" },
};

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

/** What one pass through the API has found out. */
interface Pass {
  readonly ctx: RequestContext;
  readonly situation: Situation;
  readonly request?: ModelRequest;
  readonly call?: ModelCall;
  /** For `GET /models`, empty; for `GET /models/{name}`, the name. */
  readonly listed?: string;
}

const MODELS = /^\/models(?:\/(.+))?$/i;

/** The pass that meters the request for its caller. One that it redirects to must not do so again. */
const meteringPass = new Slot<RequestContext>();

/** Without `/v1`, and as the most lenient upstream would read it, so that no spelling passes for an unknown path. */
const pathOf = ({ paths }: RequestContext): string => paths.decoded.rest.replace(/^\/v1(?=\/)|(?<=.)\/$/gi, '');

function situationOf(ctx: RequestContext, settings: LlmSettings, provider: Provider): Situation {
  const metering = (meteringPass.get(ctx) ?? ctx) === ctx ? payerOf(ctx)?.metering : undefined;
  const limits = ctx.api.limits.countsKeyQuota ? (metering?.limits ?? []) : [];
  const budgets = limits.filter(({ kind, soft }) => kind !== 'in_flight' && !soft);
  const endpoint = provider.endpointOf(ctx.method, pathOf(ctx).toLowerCase());
  return { settings, provider, endpoint, metering, budgets };
}

/** Checks the model of a request, says what it can cost, holds the provider's key, and reads the usage. */
export const llm = defineFeature({
  name: 'llm',
  schema: llmSchema,
  errors,
  create(settings, api, { metrics }: MetricDeps) {
    const provider = PROVIDERS[api.features.protocol as Protocol];
    const passes = new Slot<Pass>();

    /** The key may have been given more since it was cached. */
    function judge(ctx: RequestContext, check: () => undefined): HookResult {
      try {
        return check();
      } catch (error) {
        if (ctx.caller.grant && !ctx.caller.isFresh) return REAUTHENTICATE;
        throw error;
      }
    }

    function quote(ctx: RequestContext, request: ModelRequest): undefined {
      const situation = situationOf(ctx, settings, provider);
      // Kept even if the estimate throws, so that a second try need not read the body again.
      passes.set(ctx, { ctx, situation, request });
      const call = new ModelCall(ctx, request, situation, estimateOf(request, situation), metrics);
      passes.set(ctx, { ctx, situation, request, call });
      if (!situation.endpoint?.isFree && !meteringPass.get(ctx)) quotes.set(ctx, call);
    }

    function describeModel({ situation, listed = '' }: Pass): HookResult {
      if (!isOffered(listed, situation)) return reject('model_forbidden');
      if (!settings.aliases.has(listed)) return undefined;
      const body = JSON.stringify(provider.describeModel(listed));
      return respond({ status: 200, headers: { 'content-type': 'application/json' }, body });
    }

    return {
      authorize(ctx): MaybePromise<HookResult> {
        const earlier = passes.get(ctx);
        if (earlier && earlier.ctx !== ctx) return undefined;
        const situation = situationOf(ctx, settings, provider);
        const [isList, listed = ''] = (ctx.method === 'GET' && MODELS.exec(pathOf(ctx))) || [];
        if (isList) return void passes.set(ctx, { ctx, situation, listed });
        const check = (request: ModelRequest): HookResult => judge(ctx, () => quote(ctx, request));
        return earlier?.request ? check(earlier.request) : readRequest(ctx, situation.endpoint).then(check);
      },
      transform(ctx) {
        const { exchange } = ctx;
        const pass = passes.get(ctx);
        if (settings.api_key) setProviderKey(exchange, provider, settings.api_key);
        if (pass?.ctx !== ctx) return undefined;
        if (payerOf(ctx) && !meteringPass.get(ctx)) meteringPass.set(ctx, ctx);
        // A provider that compresses may hold events back.
        exchange.setHeader('accept-encoding', 'identity');
        // Anthropic's list has pages, which a filter would leave with gaps.
        if (pass.listed === '' && provider === PROVIDERS.anthropic) exchange.query = 'limit=1000';
        return pass.listed ? describeModel(pass) : pass.call?.prepare();
      },
      // With this hook, the two below see a response before any feature that edits it.
      upstream: (ctx) => void fallbacks.set(ctx, passes.get(ctx)?.call),
      response(ctx, { status }) {
        const { call } = passes.get(ctx) ?? {};
        return status === 401 && (call ? call.key : settings.api_key) ? reject('provider_key_rejected') : undefined;
      },
      async responseBody(ctx, head) {
        const { call, listed, situation } = passes.get(ctx) as Pass;
        const key = call ? call.key : settings.api_key;
        const own = listed === '' ? await filterModels(head, situation) : call?.read(head);
        const concealing = key ? concealKey(head, key) : undefined;
        return own ?? concealing;
      },
    };
  },
});
