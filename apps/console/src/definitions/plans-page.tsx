import type { Page, Plan } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at } from '../lib/api.ts';
import { allowance, NOTHING } from '../lib/format.ts';
import type { HashRoute } from '../lib/hash-route.ts';
import { useLoad, useSlices } from '../lib/load.ts';
import { Card } from '../ui/layout.tsx';
import { ListPage } from '../ui/list-page.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { byId, Table, withNote } from '../ui/table.tsx';
import { DefinitionPage } from './definition-page.tsx';
import { PLAN } from './kinds.ts';
import { NewPlanDialog, PlanSettings } from './plan-form.tsx';

export function PlansPage({ segments: [id, tab] }: HashRoute): VNode {
  return id ? <DefinitionPage kind={PLAN} id={id} tab={tab} Settings={PlanSettings} tabs={[]} /> : <PlanList />;
}

function PlanList(): VNode {
  const plans = useLoad<Page<Plan>>('/tyk/v1/plans');
  const [search, setSearch] = useState('');
  const fits = ({ id, name, tenant }: Plan): boolean => [id, name, tenant].join('\n').toLowerCase().includes(search);
  const [rows, paging] = useSlices(plans.data?.items.filter(fits) ?? []);
  const empty = (
    <Empty icon="plans" title={search ? 'No plan matches' : 'No plans yet'}>
      {!search && <p>A plan gives many keys the same APIs and limits, which you then change in one place.</p>}
    </Empty>
  );
  return (
    <ListPage
      title="Plans"
      note="What a tenant's keys may use, and how much. Each is a policy."
      noun="plan"
      searchHint="Name, id or tenant"
      NewDialog={NewPlanDialog}
      onSearch={(text) => setSearch(text.trim().toLowerCase())}
    >
      <Await on={plans}>
        {() => (
          <Card>
            <Table
              label="Plans"
              rows={rows}
              paging={paging}
              empty={empty}
              idOf={byId}
              columns={{
                Name: ({ id, name }) => withNote(<a href={at`#/plans/${id}`}>{name}</a>, id),
                'Rate limit': ({ rate_limit }) => allowance(rate_limit),
                Quota: ({ quota }) => allowance(quota),
                Counted: ({ pooled }) => (pooled ? 'For each tenant' : 'For each key'),
                APIs: ({ apis }) => apis?.length ?? 'Left to the key',
                For: ({ shared, tenant }) => (shared ? 'Every tenant' : (tenant ?? NOTHING)),
              }}
            />
          </Card>
        )}
      </Await>
    </ListPage>
  );
}
