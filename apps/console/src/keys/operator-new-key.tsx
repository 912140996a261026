import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useGet } from '../lib/load.ts';
import { useSession } from '../lib/session.ts';
import { useMeteringFields } from '../metering/metering-fields.tsx';
import { Field } from '../ui/field.tsx';
import type { Fields } from '../ui/form.tsx';
import { Picker } from '../ui/picker.tsx';
import { AccessFields, grantIn, OwnLimitFields } from './grant-fields.tsx';
import { KeyExampleLine } from './key-example.tsx';
import { NewKeyDialog } from './new-key.tsx';

export const KEYS_PATH = '/tyk/v1/keys';

const inputOf = (fields: Fields): object => ({
  tenant: fields.text('tenant'),
  owner: fields.text('owner'),
  scopes: fields.list('scopes', /[\s,]+/),
  ...grantIn(fields),
});

export function OperatorNewKey({ usual, onClose }: { usual?: string; onClose(): void }): VNode {
  const bound = useSession().tenant;
  const [chosen, setChosen] = useState<{ tenant?: string; owner?: string } | undefined>(
    usual ? { tenant: usual } : undefined,
  );
  const some = useGet('GET /tyk/v1/tenants', !(bound || usual) && { query: { limit: 2 } }).data?.items;
  useEffect(() => void (some?.length === 1 && setChosen((now) => now ?? { tenant: some[0]?.id })), [some]);
  const tenant = bound ?? chosen?.tenant;
  const [meteringFields, metering] = useMeteringFields();
  return (
    <NewKeyDialog
      base={KEYS_PATH}
      inputOf={(fields) => ({ ...inputOf(fields), ...metering })}
      exampleOf={({ id, key }) => <>{!bound && <KeyExampleLine id={id} secret={key} />}</>}
      onClose={onClose}
    >
      {!bound && (
        <Picker
          label="Tenant"
          name="tenant"
          kind="tenant"
          required
          hint={
            some?.length === 0
              ? 'Every key belongs to a tenant, and there is none yet. Add one under Tenants first.'
              : undefined
          }
          value={tenant}
          onChange={(id) => setChosen({ tenant: id })}
          onType={() => setChosen((now) => now ?? {})}
        />
      )}
      <AccessFields key={tenant} tenant={tenant} />
      <details>
        <summary>Limits, owner and scopes</summary>
        <div class="stack">
          <OwnLimitFields />
          <div class="columns">
            <Picker
              label="Owner"
              name="owner"
              kind="owner"
              tenant={tenant}
              value={chosen?.owner}
              onChange={(owner, found) => setChosen({ tenant: tenant ?? found?.tenant ?? undefined, owner })}
            />
            <Field label="Scopes" name="scopes" placeholder="orders:read orders:write" />
          </div>
        </div>
      </details>
      {meteringFields}
    </NewKeyDialog>
  );
}
