import type { DailyUse, Page, Plan, Tenant } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at, call } from '../lib/api.ts';
import { count } from '../lib/format.ts';
import { useLoad } from '../lib/load.ts';
import { useRole, useSession } from '../lib/session.ts';
import { Button } from '../ui/button.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { Check, Field, type Fields, optionsOf } from '../ui/form.tsx';
import { Heading, Stats } from '../ui/layout.tsx';
import { Status } from '../ui/marks.tsx';
import { Await, showToast } from '../ui/states.tsx';
import { Owners } from './owners.tsx';
import { totalOf, Usage } from './usage.tsx';

export function TenantPage({ id }: { id: string }): VNode {
  const path = at`/tyk/v1/tenants/${id}`;
  const tenant = useLoad<Tenant>(path);
  const usage = useLoad<{ items: DailyUse[] }>(`${path}/usage`).data?.items;
  const [isEditing, setIsEditing] = useState(false);
  const isOperator = useSession().tenant === null;
  const mayEdit = useRole('admin') && isOperator;
  return (
    <>
      <Heading title={tenant.data?.name ?? id} note={<code>{id}</code>}>
        <a class="button" href={at`#/keys?tenant=${id}`}>
          Its keys
        </a>
        <a class="button" href={at`#/traffic?tenant=${id}`}>
          Its traffic
        </a>
        {mayEdit && <Button onClick={() => setIsEditing(true)}>Edit</Button>}
      </Heading>
      <Await on={tenant}>
        {(data) => (
          <>
            <Stats
              figures={{
                Status: <Status of={data.disabled ? 'disabled' : 'active'} />,
                Plan: data.plan ?? 'None',
                'Active keys': count(data.active_keys),
                'Requests in 30 days': usage && count(totalOf(usage)),
              }}
            />
            {usage && <Usage days={usage} />}
            <Owners path={`${path}/owners`} />
            {isEditing && (
              <EditDialog path={path} tenant={data} onSaved={tenant.reload} onClose={() => setIsEditing(false)} />
            )}
          </>
        )}
      </Await>
    </>
  );
}

function EditDialog(props: { path: string; tenant: Tenant; onSaved(): void; onClose(): void }): VNode {
  const { path, tenant, onSaved, onClose } = props;
  const plans = useLoad<Page<Plan>>('/tyk/v1/plans').data?.items ?? [];
  // The tenant's plan is offered even if the list fails to load, so that a save cannot drop it by accident.
  const unlisted = tenant.plan && !plans.some(({ id }) => id === tenant.plan) ? [{ id: tenant.plan, name: null }] : [];
  async function save(fields: Fields): Promise<void> {
    const edit = { name: fields.text('name'), plan: fields.text('plan') ?? null, disabled: fields.isOn('disabled') };
    showToast('Saved', await call('PATCH', path, edit));
    onSaved();
    onClose();
  }
  return (
    <FormDialog title="Edit tenant" action="Save" onSubmit={save} onClose={onClose}>
      <Field label="Name" name="name" required initial={tenant.name} />
      <Field label="Plan" name="plan" initial={tenant.plan} options={optionsOf('None', [...unlisted, ...plans])} />
      <Check label="Disabled: its keys and its people are refused" name="disabled" initial={tenant.disabled} />
    </FormDialog>
  );
}
