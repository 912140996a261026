import type { Key } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { FieldError } from '../lib/field-errors.ts';
import { reloadAll } from '../lib/load.ts';
import { RecordEdit } from '../lib/writes.ts';
import { useMeteringFields } from '../metering/metering-fields.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { Field } from '../ui/field.tsx';
import type { Fields } from '../ui/form.tsx';
import { showToast } from '../ui/states.tsx';
import { ExpiryField, expiryIn } from './expiry-field.tsx';
import { AccessFields, grantIn, OwnLimitFields } from './grant-fields.tsx';
import type { KeyActionProps } from './key-actions.tsx';

export function EditKeyDialog({ path, apiKey, isOperator, onClose }: KeyActionProps): VNode {
  const [edit] = useState(() => new RecordEdit<Key>(path, apiKey));
  const key = edit.shown;
  const [meteringFields, metering] = useMeteringFields(key);

  async function save(fields: Fields): Promise<void> {
    if (isOperator && key.apis && !fields.list('apis') && !fields.isOn('widens'))
      throw new FieldError(
        'apis',
        'With none ticked, the key opens more APIs, not none. Allow that below, or disable the key instead',
      );
    const { expires_at, expires_in_seconds: seconds } = expiryIn(fields);
    const changes = {
      name: fields.text('name'),
      description: fields.text('description') ?? null,
      allowed_ips: fields.list('allowed_ips', /[\s,]+/) ?? [],
      expires_at: seconds ? new Date(Date.now() + seconds * 1000).toJSON() : expires_at,
      ...(isOperator && { ...grantIn(fields), ...metering }),
    };
    showToast('Saved', await edit.save(changes));
    reloadAll();
    onClose();
  }

  return (
    <FormDialog title={`Edit “${key.name}”`} action="Save" onSubmit={save} onClose={onClose}>
      <div class="columns">
        <Field label="Name" name="name" required initial={key.name} />
        {!key.replaced_by && <ExpiryField present={key.expires_at} />}
      </div>
      <Field
        label="Description"
        name="description"
        type={key.description?.includes('\n') ? 'lines' : undefined}
        initial={key.description}
      />
      {isOperator && <AccessFields tenant={key.tenant} before={key} />}
      {isOperator && <OwnLimitFields before={key} />}
      {isOperator && meteringFields}
      <Field
        label="Allowed addresses"
        name="allowed_ips"
        initial={key.allowed_ips.join(', ')}
        placeholder="Any"
        hint="Addresses and CIDR ranges, with commas between."
      />
    </FormDialog>
  );
}
