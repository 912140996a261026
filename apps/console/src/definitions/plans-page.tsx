import type { Page, Plan } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at } from '../lib/api.ts';
import { allowance, NOTHING } from '../lib/format.ts';
import type { HashRoute } from '../lib/hash-route.ts';
import { useLoad, useSlices } from '../lib/load.ts';
import { useRole } from '../lib/session.ts';
import { Button } from '../ui/button.tsx';
import { Field } from '../ui/form.tsx';
import { Card, Heading } from '../ui/layout.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { byId, Table } from '../ui/table.tsx';
import { DefinitionPage } from './definition-page.tsx';
import { PLAN } from './kinds.ts';
import { NewPlanDialog, PlanSettings } from './plan-form.tsx';

export function PlansPage({ segments: [id, tab] }: HashRoute): VNode {
  return id ? <DefinitionPage kind={PLAN} id={id} tab={tab} Settings={PlanSettings} tabs={[]} /> : <PlanList />;
}

function PlanList(): VNode {
  const plans = useLoad<Page<Plan>>('/tyk/v1/plans');
  const [search, setSearch] = useState('');
  const [isAdding, setIsAdding] = useState(false);
  const mayWrite = useRole('admin');
  const fits = ({ id, name, tenant }: Plan): boolean => [id, name, tenant].join('\n').toLowerCase().includes(search);
  const [rows, paging] = useSlices(plans.data?.items.filter(fits) ?? []);
  const empty = (
    <Empty icon="plans" title={search ? 'No plan matches' : 'No plans yet'}>
      {!search && <p>A plan gives many keys the same APIs and limits, which you then change in one place.</p>}
    </Empty>
  );
  return (
    <>
      <Heading title="Plans" note="What a tenant's keys may use, and how much. Each is a policy.">
        {mayWrite && (
          <Button kind="primary" onClick={() => setIsAdding(true)}>
            New plan
          </Button>
        )}
      </Heading>
      <div class="filters">
        <Field
          label="Search"
          name="search"
          type="search"
          placeholder="Name, id or tenant"
          onInput={(text) => setSearch(text.trim().toLowerCase())}
        />
      </div>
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
                Name: ({ id, name }) => (
                  <>
                    <a href={at`#/plans/${id}`}>{name}</a>
                    <small>{id}</small>
                  </>
                ),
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
      {isAdding && <NewPlanDialog onClose={() => setIsAdding(false)} />}
    </>
  );
}
