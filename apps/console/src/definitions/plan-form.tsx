import type { Allowance, Page, Plan } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at, call } from '../lib/api.ts';
import { DAY_SECONDS } from '../lib/format.ts';
import { goTo } from '../lib/hash-route.ts';
import { useLoad } from '../lib/load.ts';
import { useRole } from '../lib/session.ts';
import { Check, Checks, Field, type Fields, Form } from '../ui/form.tsx';
import { Card } from '../ui/layout.tsx';
import { CreateDialog } from '../ui/list-page.tsx';
import { Await, showToast } from '../ui/states.tsx';
import type { PanelProps } from './definition-page.tsx';
import { type ClassicApi, ifStill } from './kinds.ts';
import { periodOptions } from './periods.ts';
import { ReviewDialog } from './review.tsx';

const MONTH = 'month';

function allowanceIn(fields: Fields, name: string): Allowance | null {
  const max = fields.number(name);
  const per = fields.text(`${name}_period`);
  if (max === undefined) return null;
  return per === MONTH ? { max, calendar_month: true } : { max, period_seconds: Number(per) };
}

function withFields(before: Partial<Plan>, fields: Fields): Partial<Plan> {
  const ticked = fields.list('apis') ?? [];
  // The plan's present APIs keep their order, so that a diff shows only what changed.
  const kept = before.apis?.filter((id) => ticked.includes(id)) ?? [];
  return {
    ...before,
    name: fields.text('name'),
    apis: ticked.length === 0 && fields.isOn('unlisted') ? null : [...new Set([...kept, ...ticked])],
    rate_limit: allowanceIn(fields, 'rate') as Plan['rate_limit'],
    quota: allowanceIn(fields, 'quota'),
    max_keys: fields.number('max_keys') ?? null,
    pooled: fields.isOn('pooled'),
    shared: fields.isOn('shared'),
  };
}

function PlanFields({ plan }: { plan: Partial<Plan> }): VNode {
  const { rate_limit: rate, quota } = plan;
  const known = useLoad<ClassicApi[]>('/tyk/apis').data ?? [];
  const names = new Map(known.map(({ api_id, name }) => [api_id, name ?? null]));
  const apis = [...new Set([...(plan.apis ?? []), ...names.keys()])].map((id) => ({ id, name: names.get(id) ?? null }));
  return (
    <>
      <div class="columns">
        <Field label="Rate limit" name="rate" type="number" initial={rate?.max} placeholder="Unlimited" />
        <Field
          label="Rate period"
          name="rate_period"
          initial={rate?.period_seconds ?? 60}
          options={periodOptions([1, 60, 3600], rate?.period_seconds)}
        />
        <Field label="Quota" name="quota" type="number" initial={quota?.max} placeholder="Unlimited" />
        <Field
          label="Quota period"
          name="quota_period"
          initial={quota?.period_seconds ?? MONTH}
          options={[
            [MONTH, 'per calendar month'],
            ...periodOptions([DAY_SECONDS, 7 * DAY_SECONDS, 0], quota?.period_seconds),
          ]}
        />
      </div>
      <Field
        label="Most keys for a tenant"
        name="max_keys"
        type="number"
        initial={plan.max_keys}
        placeholder="Unlimited"
      />
      <Checks
        label="APIs"
        name="apis"
        among={apis}
        initial={plan.apis}
        hint="Its keys open only those that are ticked."
      />
      <Check
        label="With none ticked, its keys may open every API of their tenant"
        name="unlisted"
        initial={!plan.apis}
      />
      <Check label="A tenant's keys share the limits" name="pooled" initial={plan.pooled} />
      <Check label="Every tenant's keys may name this plan" name="shared" initial={plan.shared} />
    </>
  );
}

export function NewPlanDialog({ onClose }: { onClose(): void }): VNode {
  async function add(id: string, fields: Fields): Promise<void> {
    if (!id) throw new Error('Give it an id');
    const { items } = await call<Page<Plan>>('GET', '/tyk/v1/plans');
    if (items.some((plan) => plan.id === id)) throw new Error(`Another plan has the id ${id}`);
    await call('POST', '/tyk/v1/plans', withFields({ id }, fields));
    showToast('The plan is live');
    goTo(at`#/plans/${id}`);
  }
  return (
    <CreateDialog noun="plan" onCreate={add} onClose={onClose}>
      <PlanFields plan={{}} />
    </CreateDialog>
  );
}

export function PlanSettings({ id, revision, onSaved }: PanelProps): VNode {
  const path = at`/tyk/v1/plans/${id}`;
  const [draft, setDraft] = useState<Partial<Plan>>();
  const mayWrite = useRole('admin');
  return (
    <Await on={useLoad<Plan>(path)}>
      {(plan) => (
        <Card padded>
          <Form
            action="Review changes"
            isReadOnly={!mayWrite}
            onSubmit={(fields) => setDraft(withFields(plan, fields))}
          >
            <Field label="Name" name="name" initial={plan.name} />
            <PlanFields plan={plan} />
          </Form>
          {draft && (
            <ReviewDialog
              before={plan}
              after={draft}
              save={() => call('PUT', path, draft, ifStill(revision))}
              onSaved={onSaved}
              onClose={() => setDraft(undefined)}
            />
          )}
        </Card>
      )}
    </Await>
  );
}
