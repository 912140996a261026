import type { BodyOf } from '@conclave/client';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ExpiryField, expiryIn } from '../keys/expiry-field.tsx';
import { isUncertain, request } from '../lib/api.ts';
import { moment } from '../lib/format.ts';
import { reloadAll } from '../lib/load.ts';
import { useSession } from '../lib/session.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { Field, type Options } from '../ui/field.tsx';
import type { Fields } from '../ui/form.tsx';
import { Picker } from '../ui/picker.tsx';
import { showOnce } from '../ui/shown-once.tsx';

export const TOKENS_PATH = '/tyk/v1/tokens';

const ROLES: Options = [
  ['viewer', 'Viewer: reads'],
  ['key_manager', 'Key manager: also manages keys and people'],
  ['admin', 'Admin: everything'],
];

const MAYBE_MADE =
  'No clear response came, so the token may have been made. Its secret cannot be shown again: if it is in the list, delete it';

export function NewToken({ onClose }: { onClose(): void }): VNode {
  const { tenant: bound, actor } = useSession();
  const [tenant, setTenant] = useState<string>();

  async function create(fields: Fields): Promise<void> {
    const body = {
      name: fields.text('name'),
      role: fields.text('role'),
      tenant: fields.text('tenant'),
      ...expiryIn(fields),
    } as BodyOf<'POST /tyk/v1/tokens'>;
    const made = await request('POST /tyk/v1/tokens', { body }).catch((error: unknown) => {
      if (!isUncertain(error)) throw error;
      reloadAll();
      throw new Error(MAYBE_MADE);
    });
    onClose();
    showOnce({
      title: 'Your new token',
      notice: `Copy “${made.name}” now, and store it safely. It will not be shown again.`,
      secrets: { Token: made.token },
      more: <p>{made.expires_at ? `It works until ${moment(made.expires_at)}.` : 'It never expires.'}</p>,
    });
    reloadAll();
  }

  return (
    <FormDialog title="New token" action="Create token" onSubmit={create} onClose={onClose}>
      <Field
        label="Name"
        name="name"
        required
        placeholder="Who or what will use it"
        hint="The audit log shows this name."
      />
      <Field label="Role" name="role" options={ROLES} />
      {!bound && (
        <Picker
          label="Tenant"
          name="tenant"
          kind="tenant"
          placeholder="None: the whole cluster"
          hint="With a tenant, it reaches only that tenant's keys, people, tokens and use."
          value={tenant}
          onChange={setTenant}
        />
      )}
      <ExpiryField />
      {actor !== 'secret' && <p class="muted">It expires no later than the token that you are signed in with.</p>}
    </FormDialog>
  );
}
