import type { Page, Plan, Tenant } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at, call, withQuery } from '../lib/api.ts';
import { count, NOTHING } from '../lib/format.ts';
import { goTo, type HashRoute } from '../lib/hash-route.ts';
import { useLoad, usePages, useSettled } from '../lib/load.ts';
import { useSession } from '../lib/session.ts';
import { Field, type Fields, optionsOf } from '../ui/form.tsx';
import { Card } from '../ui/layout.tsx';
import { CreateDialog, ListPage } from '../ui/list-page.tsx';
import { Status, When } from '../ui/marks.tsx';
import { Await, Empty, showToast } from '../ui/states.tsx';
import { byId, Table, withNote } from '../ui/table.tsx';
import { TenantPage } from './tenant-page.tsx';

export function TenantsPage({ segments }: HashRoute): VNode {
  const id = useSession().tenant ?? segments[0];
  return id ? <TenantPage id={id} /> : <TenantList />;
}

function TenantList(): VNode {
  const [search, setSearch] = useState('');
  const tenants = usePages<Tenant>(withQuery('/tyk/v1/tenants', { id: useSettled(search.trim()) }));
  const empty = (
    <Empty icon="tenants" title={search ? 'No tenant matches' : 'No tenants yet'}>
      {!search && <p>A tenant is a customer or a team. Every key belongs to one, and sees nothing of the others.</p>}
    </Empty>
  );
  return (
    <ListPage
      title="Tenants"
      note="The customers and teams to whom keys belong."
      noun="tenant"
      searchHint="The start of an id"
      NewDialog={NewTenantDialog}
      onSearch={setSearch}
    >
      <Await on={tenants}>
        {({ items }) => (
          <Card>
            <Table
              label="Tenants"
              rows={items}
              paging={tenants.paging}
              empty={empty}
              idOf={byId}
              columns={{
                Name: ({ id, name }) => withNote(<a href={at`#/tenants/${id}`}>{name}</a>, id),
                Status: ({ disabled }) => <Status of={disabled ? 'disabled' : 'active'} />,
                Plan: ({ plan }) => plan ?? NOTHING,
                'Active keys': ({ active_keys }) => count(active_keys),
                Created: ({ created_at }) => <When time={created_at} />,
              }}
            />
          </Card>
        )}
      </Await>
    </ListPage>
  );
}

function NewTenantDialog({ onClose }: { onClose(): void }): VNode {
  const plans = useLoad<Page<Plan>>('/tyk/v1/plans').data?.items;
  async function add(id: string, fields: Fields): Promise<void> {
    showToast(
      'Tenant created',
      await call('POST', '/tyk/v1/tenants', { id, name: fields.text('name'), plan: fields.text('plan') }),
    );
    goTo(at`#/tenants/${id}`);
  }
  return (
    <CreateDialog noun="tenant" onCreate={add} onClose={onClose}>
      <Field label="Plan" name="plan" options={optionsOf('None', plans)} hint="For each key that names none." />
    </CreateDialog>
  );
}
