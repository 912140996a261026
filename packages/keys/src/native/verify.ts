// Verifies a key as the gateway would, for a service that is not behind the gateway.
import { randomUUID } from 'node:crypto';
import { ConclaveError, type ErrorCode, errorCatalogue, NO_COST } from '@conclave/core';
import { environmentField, scopesField } from '@conclave/definitions';
import {
  type Balance,
  type Limit,
  type Verdict as LimitVerdict,
  type Store,
  withCredit,
  withoutIdleCredit,
} from '@conclave/store';
import { z } from 'zod';
import type { Grant } from '../grant/grant.ts';
import type { Keyring, Lookup } from '../keyring.ts';
import { definitionIdField, isoOf } from '../storage/fields.ts';
import type { KeyContext } from './context.ts';
import { type Manager, seesTenant } from './manager.ts';
import type { UsageMeter } from './meter.ts';
import { type LimitView, limitViewSchema, limitViews } from './view.ts';

export const verificationSchema = z.strictObject({
  key: z.string().max(4096),
  api: definitionIdField.optional().describe('The key must open this API'),
  scopes: scopesField.optional().describe('The key must have all of these'),
  environment: environmentField.optional(),
  ip: z.union([z.ipv4(), z.ipv6()]).optional().describe("The caller's address. A key with an allow-list needs it"),
  charge: z.boolean().default(true).describe('A key that passes is charged one request'),
});

export const verdictSchema = z.object({
  valid: z.boolean(),
  code: z.string().describe('`valid`, or the code with which the gateway would reject it'),
  error: z.string().optional(),
  key_id: z.string().optional(),
  tenant: z.string().optional(),
  owner: z.string().nullish(),
  environment: environmentField.optional(),
  scopes: z.array(z.string()).readonly().optional(),
  expires_at: z.iso.datetime().nullish(),
  metadata: z.record(z.string(), z.unknown()).optional(),
  limits: z.array(limitViewSchema).optional(),
  retry_after_seconds: z.number().optional(),
});

type Verification = z.output<typeof verificationSchema>;
type Verdict = z.output<typeof verdictSchema>;

function invalidVerdict(code: ErrorCode, grant?: Grant, limits?: LimitView[]): Verdict {
  return { valid: false, code, error: errorCatalogue[code].message, ...(grant && describe(grant)), limits };
}

function describe({ id, orgId, keyOwner, expiresAt, metadata }: Grant): Partial<Verdict> {
  const { owner = null, environment, scopes = [] } = keyOwner ?? {};
  const expires_at = isoOf(expiresAt === Infinity ? undefined : expiresAt);
  return { key_id: id, tenant: orgId, owner, environment, scopes, expires_at, metadata };
}

/** Hears of a key that has passed and was charged one request. */
export type OnCharged = (grant: Grant, api: string, limits: readonly Limit[], balances: readonly Balance[]) => void;

/** A tenant's credit can be used only through a reservation, which is settled at once. */
async function admitOne(store: Store, limits: readonly Limit[], isCharged: boolean): Promise<LimitVerdict | undefined> {
  const claim = { preconditions: [], limits, count: 1 };
  if (!limits.some(({ kind }) => kind === 'credit'))
    return (await store.admit([{ ...claim, count: Number(isCharged) }]))[0];
  const reservation = { id: randomUUID(), cost: { ...NO_COST, requests: 1 } };
  const step = async (action: 'read' | 'reserve' | 'settle'): Promise<LimitVerdict | undefined> =>
    (await store.admit([{ ...claim, reservation: { ...reservation, action } }]))[0];
  const verdict = await step(isCharged ? 'reserve' : 'read');
  if (verdict?.outcome !== 'judged' || verdict.granted === 0) return verdict;
  return isCharged ? step('settle') : { ...verdict, granted: 0 };
}

export class Verifier {
  readonly #context: KeyContext;
  readonly #keyring: Keyring;
  readonly #meter: UsageMeter;
  readonly #onCharged: OnCharged;

  constructor(context: KeyContext, keyring: Keyring, meter: UsageMeter, onCharged: OnCharged) {
    this.#onCharged = onCharged;
    this.#context = context;
    this.#keyring = keyring;
    this.#meter = meter;
  }

  /** Reads the store afresh, so every completed revocation is seen. */
  async verify(manager: Manager, input: Verification): Promise<Verdict> {
    const { store, plans } = this.#context;
    const api = input.api === undefined ? undefined : plans.apiOf(input.api);
    const orgId = api?.orgId ?? manager.tenant ?? '';
    const grant = await new Promise<Lookup>((resolve) => this.#keyring.load(input.key, orgId, resolve));
    if (grant === 'unavailable') throw new ConclaveError('store_unavailable');
    if (grant === 'malformed') return invalidVerdict('key_malformed');
    if (grant === 'absent' || grant.proofs?.password || !seesTenant(manager, grant.orgId))
      return invalidVerdict('key_unknown');

    const access = api && grant.accessTo(api);
    const errorCode =
      grant.statusErrorAt(() => store.now()) ??
      (grant.keyOwner?.signer && 'request_unsigned') ??
      grant.restrictionError(input.ip ?? '', input.environment ?? api?.authRequirements?.environment) ??
      (input.api !== undefined && !access ? 'api_forbidden' : undefined) ??
      (grant.missingOf(input.scopes ?? []) === undefined ? undefined : 'scope_missing');
    if (errorCode) return invalidVerdict(errorCode, grant);
    const limits = access ? [access.rate ?? [], access.quota ?? [], grant.keyOwner?.limits ?? []].flat() : grant.limits;
    return this.#charge(grant, limits, input);
  }

  async #charge(grant: Grant, limits: readonly Limit[], { charge, ip = '', api = '' }: Verification): Promise<Verdict> {
    const { store } = this.#context;
    const all = withoutIdleCredit([
      ...limits,
      ...(grant.metering?.limits.filter(({ kind }) => kind === 'credit') ?? []),
    ]);
    const verdict = await admitOne(store, all, charge);
    if (verdict?.outcome !== 'judged') throw new ConclaveError('store_unavailable');
    const views = limitViews(limits, withCredit(all, verdict.balances), store.now());
    const spent =
      verdict.granted === 0 ? limits[views.findIndex(({ remaining, soft }) => remaining <= 0 && !soft)] : undefined;
    if (spent) {
      const waits = verdict.balances.map(({ retryMs }) => retryMs);
      const retry_after_seconds = waits.includes(-1) ? undefined : Math.max(1, Math.ceil(Math.max(...waits) / 1000));
      const code = spent.kind === 'quota' ? 'quota_exceeded' : 'rate_limited';
      const { message } = new ConclaveError(code, grant.describeSpent(spent));
      return { ...invalidVerdict(code, grant, views), error: message, retry_after_seconds };
    }
    if (charge) this.#onCharged(grant, api, all, verdict.balances);
    if (charge && grant.keyOwner) this.#meter.count(grant, ip);
    return { valid: true, code: 'valid', ...describe(grant), limits: views };
  }
}
