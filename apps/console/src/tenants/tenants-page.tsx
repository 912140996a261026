import type { Page, Plan, Tenant } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at, call, withQuery } from '../lib/api.ts';
import { count, NOTHING, slug } from '../lib/format.ts';
import { goTo, type HashRoute } from '../lib/hash-route.ts';
import { useLoad, usePages, useSettled } from '../lib/load.ts';
import { useRole, useSession } from '../lib/session.ts';
import { Button } from '../ui/button.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { Field, type Fields, optionsOf } from '../ui/form.tsx';
import { Card, Heading } from '../ui/layout.tsx';
import { Status, When } from '../ui/marks.tsx';
import { Await, Empty, showToast } from '../ui/states.tsx';
import { byId, Table } from '../ui/table.tsx';
import { TenantPage } from './tenant-page.tsx';

export function TenantsPage({ segments }: HashRoute): VNode {
  const id = useSession().tenant ?? segments[0];
  return id ? <TenantPage id={id} /> : <TenantList />;
}

function TenantList(): VNode {
  const [search, setSearch] = useState('');
  const [isAdding, setIsAdding] = useState(false);
  const tenants = usePages<Tenant>(withQuery('/tyk/v1/tenants', { id: useSettled(search.trim()) }));
  const mayWrite = useRole('admin');
  const empty = (
    <Empty icon="tenants" title={search ? 'No tenant matches' : 'No tenants yet'}>
      {!search && <p>A tenant is a customer or a team. Every key belongs to one, and sees nothing of the others.</p>}
    </Empty>
  );
  return (
    <>
      <Heading title="Tenants" note="The customers and teams to whom keys belong.">
        {mayWrite && (
          <Button kind="primary" onClick={() => setIsAdding(true)}>
            New tenant
          </Button>
        )}
      </Heading>
      <div class="filters">
        <Field label="Search" name="search" type="search" placeholder="The start of an id" onInput={setSearch} />
      </div>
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
                Name: ({ id, name }) => (
                  <>
                    <a href={at`#/tenants/${id}`}>{name}</a>
                    <small>{id}</small>
                  </>
                ),
                Status: ({ disabled }) => <Status of={disabled ? 'disabled' : 'active'} />,
                Plan: ({ plan }) => plan ?? NOTHING,
                'Active keys': ({ active_keys }) => count(active_keys),
                Created: ({ created_at }) => <When time={created_at} />,
              }}
            />
          </Card>
        )}
      </Await>
      {isAdding && <NewTenantDialog onClose={() => setIsAdding(false)} />}
    </>
  );
}

function NewTenantDialog({ onClose }: { onClose(): void }): VNode {
  const [usualId, setUsualId] = useState('');
  const plans = useLoad<Page<Plan>>('/tyk/v1/plans').data?.items;
  async function add(fields: Fields): Promise<void> {
    const id = fields.text('id') ?? usualId;
    showToast(
      'Tenant created',
      await call('POST', '/tyk/v1/tenants', { id, name: fields.text('name'), plan: fields.text('plan') }),
    );
    goTo(at`#/tenants/${id}`);
  }
  return (
    <FormDialog title="New tenant" action="Create tenant" onSubmit={add} onClose={onClose}>
      <div class="columns">
        <Field label="Name" name="name" required onInput={(name) => setUsualId(slug(name))} />
        <Field label="Id" name="id" placeholder={usualId} />
      </div>
      <Field label="Plan" name="plan" options={optionsOf('None', plans)} hint="For each key that names none." />
    </FormDialog>
  );
}
