import type { Owner } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at } from '../lib/api.ts';
import { reloadAll } from '../lib/load.ts';
import { create, RecordEdit } from '../lib/writes.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { Check, Field } from '../ui/field.tsx';
import type { Fields } from '../ui/form.tsx';
import { showToast } from '../ui/states.tsx';

export interface OwnerDialogProps {
  readonly tenant: string;
  readonly path: string;
  readonly owner: Owner;
  onClose(): void;
}

const WORDS = /[\s,]+/;

function inputOf(fields: Fields, isGroup: boolean): object {
  const particular = isGroup
    ? { members: fields.list('members', WORDS) ?? [] }
    : { manages_tenant: fields.isOn('manages') };
  return { name: fields.text('name') ?? null, permissions: fields.list('permissions', WORDS) ?? [], ...particular };
}

function OwnerFields({ owner }: { owner?: Owner }): VNode {
  return (
    <>
      <Field label="Name" name="name" initial={owner?.name} />
      <Field
        label="Permissions"
        name="permissions"
        initial={owner?.permissions.join(' ')}
        hint="The scopes that their keys may have, with spaces between."
      />
      {owner?.type === 'group' ? (
        <Field
          label="Members"
          name="members"
          type="lines"
          initial={owner.members?.join(' ')}
          hint="The ids of people."
        />
      ) : (
        <Check label="Sees and manages every key of the tenant" name="manages" initial={owner?.manages_tenant} />
      )}
    </>
  );
}

export function NewOwnerDialog({ base, onClose }: { base: string; onClose(): void }): VNode {
  async function add(fields: Fields): Promise<void> {
    const id = fields.text('id') ?? '';
    showToast('Added', await create(base, base + at`/${id}`, { id, ...inputOf(fields, false) }));
    reloadAll();
    onClose();
  }
  return (
    <FormDialog title="Add a person" action="Add" onSubmit={add} onClose={onClose}>
      <Field label="Id" name="id" required placeholder="ada@example.com" />
      <OwnerFields />
    </FormDialog>
  );
}

export function EditOwnerDialog({ path, owner, onClose }: OwnerDialogProps): VNode {
  const [edit] = useState(() => new RecordEdit(path, owner));
  async function save(fields: Fields): Promise<void> {
    showToast('Saved', await edit.save(inputOf(fields, owner.type === 'group')));
    reloadAll();
    onClose();
  }
  return (
    <FormDialog title={`Edit ${owner.name ?? owner.id}`} action="Save" onSubmit={save} onClose={onClose}>
      <OwnerFields owner={edit.shown} />
    </FormDialog>
  );
}
