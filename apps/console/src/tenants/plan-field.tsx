import type { Tenant } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at } from '../lib/api.ts';
import { withId } from '../lib/format.ts';
import { useGet } from '../lib/load.ts';
import { useSession } from '../lib/session.ts';
import { Field, optionsOf } from '../ui/field.tsx';
import { Badge } from '../ui/marks.tsx';

export const NO_PLAN =
  'This tenant has no plan, so its people can make any number of keys, with no rate limit and no quota.';

export function PlanField({ initial }: { initial?: string | null }): VNode {
  const { data, error } = useGet('GET /tyk/v1/plans', {});
  const [plan, setPlan] = useState(initial ?? '');
  const effect = plan
    ? 'For each key that names none.'
    : 'With no plan, its people can make any number of unlimited keys.';
  const hint = error ? `The plans could not be read: ${error.message}` : effect;
  return (
    <Field
      label="Plan"
      name="plan"
      options={optionsOf('None', data?.items)}
      hint={hint}
      value={plan}
      onInput={setPlan}
    />
  );
}

export function TenantPlan({ plan, plan_name, plan_status }: Tenant): VNode {
  const isOperator = useSession().tenant === null;
  if (!plan) return <Badge tone="warn">No plan</Badge>;
  const name = withId(plan_name, plan);
  return (
    <>
      {isOperator ? <a href={at`#/plans/${plan}`}>{name}</a> : name}{' '}
      {plan_status !== 'active' && <Badge tone="bad">{plan_status === 'deleted' ? 'Deleted' : 'Disabled'}</Badge>}
    </>
  );
}
