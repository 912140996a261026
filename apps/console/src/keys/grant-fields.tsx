// What an operator gives a key: its plan, its APIs and limits of its own.
import type { Key, Named, Plan, Tenant } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at } from '../lib/api.ts';
import { useLoad } from '../lib/load.ts';
import { QuotaFields, RateFields } from '../limits/limit-fields.tsx';
import { allowanceOfParts, partsOfAllowance } from '../limits/limit-text.ts';
import { Checks } from '../ui/checks.tsx';
import { Check, Field, optionsOf } from '../ui/field.tsx';
import type { Fields } from '../ui/form.tsx';
import { Notice } from '../ui/states.tsx';

export function grantIn(fields: Fields): Pick<Key, 'plan' | 'apis' | 'rate_limit' | 'quota'> {
  const limit = (name: string, prefix: string): Plan['quota'] =>
    allowanceOfParts({
      max: fields.exact(name),
      period: fields.exact(`${prefix}_period`),
      mode: fields.exact(`${prefix}_mode`),
    });
  const [plan = null, apis = null] = [fields.text('plan'), fields.list('apis')];
  return { plan, apis, rate_limit: limit('rate_limit', 'rate'), quota: limit('quota', 'quota') };
}

export function AccessFields({ tenant: id, before }: { tenant: string | undefined; before?: Key }): VNode {
  const [ticked, setTicked] = useState(before?.apis ?? []);
  const [plan, setPlan] = useState(before?.plan ?? '');
  const path = id && at`/tyk/v1/tenants/${id}`;
  const tenant = useLoad<Tenant>(path).data;
  const { data, error } = useLoad<{ apis: Named[]; plans: Named[] }>(path && path + at`/catalogue?plan=${plan}`);
  const usual =
    tenant && (tenant.plan ? `The tenant's: ${tenant.plan_name ?? tenant.plan}` : 'None, as the tenant has none');
  return (
    <>
      {tenant?.disabled && <Notice tone="warn">This tenant is disabled, so its keys are rejected.</Notice>}
      {error && <Notice tone="warn">Its plans and APIs could not be read: {error.message}</Notice>}
      <Field
        label="Plan"
        name="plan"
        value={plan}
        onInput={setPlan}
        options={optionsOf(usual ?? "The tenant's", data?.plans)}
      />
      <Checks
        label="APIs"
        name="apis"
        among={data?.apis ?? []}
        ticked={ticked}
        onChange={setTicked}
        hint="With none ticked: the plan's, or else the tenant's own and the shared ones."
      />
      {before?.apis && ticked.length === 0 && <Check label="Let it open all of those" name="widens" />}
    </>
  );
}

export function OwnLimitFields({ before }: { before?: Key }): VNode {
  const [rate, setRate] = useState(partsOfAllowance(before?.rate_limit, 'min'));
  const [quota, setQuota] = useState(partsOfAllowance(before?.quota, 'day'));
  return (
    <>
      <RateFields value={rate} onChange={setRate} hint="In addition to its plan's limits." />
      <QuotaFields value={quota} onChange={setQuota} />
    </>
  );
}
