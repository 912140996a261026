import type { Tenant } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at, hasCode } from '../lib/api.ts';
import { goTo } from '../lib/hash-route.ts';
import { reloadAll } from '../lib/load.ts';
import { create, ifUnchanged, RecordEdit, remove } from '../lib/writes.ts';
import { useMeteringFields } from '../metering/metering-fields.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { Check, Field } from '../ui/field.tsx';
import type { Fields } from '../ui/form.tsx';
import { CreateDialog } from '../ui/list-page.tsx';
import { showToast } from '../ui/states.tsx';
import { PlanField } from './plan-field.tsx';

const PATH = '/tyk/v1/tenants';

export function NewTenantDialog({ staysOnPage, onClose }: { staysOnPage?: boolean; onClose(): void }): VNode {
  const [meteringFields, metering] = useMeteringFields();
  async function add(id: string, fields: Fields): Promise<void> {
    const body = { id, name: fields.text('name'), plan: fields.text('plan'), ...metering };
    showToast('Tenant created', await create(PATH, PATH + at`/${id}`, body));
    onClose();
    reloadAll();
    if (!staysOnPage) goTo(at`#/tenants/${id}`);
  }
  return (
    <CreateDialog noun="tenant" onCreate={add} onClose={onClose}>
      <PlanField />
      {meteringFields}
    </CreateDialog>
  );
}

export function EditTenantDialog({ tenant, onClose }: { tenant: Tenant; onClose(): void }): VNode {
  const [edit] = useState(() => new RecordEdit(PATH + at`/${tenant.id}`, tenant));
  const { name, plan, disabled, spread } = edit.shown;
  const [meteringFields, metering] = useMeteringFields(edit.shown);
  async function save(fields: Fields): Promise<void> {
    const changes = { name: fields.text('name'), plan: fields.text('plan') ?? null, disabled: fields.isOn('disabled') };
    showToast('Saved', await edit.save({ ...changes, ...(fields.isOn('spread') && { spread: true }), ...metering }));
    reloadAll();
    onClose();
  }
  return (
    <FormDialog title="Edit tenant" action="Save" onSubmit={save} onClose={onClose}>
      <Field label="Name" name="name" required initial={name} />
      <PlanField initial={plan} />
      <Check label="Disabled: its people and its keys are rejected" name="disabled" initial={disabled} />
      {meteringFields}
      {!spread && (
        <Check
          label="Spread its keys' counters over the shards of a Redis Cluster. This cannot be undone"
          name="spread"
        />
      )}
    </FormDialog>
  );
}

function explain(error: unknown): never {
  reloadAll();
  throw hasCode(error, 'stale_write')
    ? new Error('It has changed meanwhile. Confirm once more to delete it anyway')
    : error;
}

export function DeleteTenantDialog({ tenant, onClose }: { tenant: Tenant; onClose(): void }): VNode {
  async function submit(): Promise<void> {
    showToast('Tenant deleted', await remove(PATH + at`/${tenant.id}`, ifUnchanged(tenant)).catch(explain));
    goTo('#/tenants');
  }
  return (
    <FormDialog title={`Delete ${tenant.name}?`} action="Delete tenant" isDanger onSubmit={submit} onClose={onClose}>
      <p>
        Only a tenant with no keys, people or tokens can be deleted, and a revoked key still counts. It cannot be
        undone. To shut a tenant out, disable it under Edit.
      </p>
    </FormDialog>
  );
}
