import type { Plan, PlanProblems } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { at } from '../lib/api.ts';
import { allowance, NOTHING, plural } from '../lib/format.ts';
import type { HashRoute } from '../lib/hash-route.ts';
import type { List } from '../lib/list.ts';
import { Card } from '../ui/layout.tsx';
import { ListPage } from '../ui/list-page.tsx';
import { Badge } from '../ui/marks.tsx';
import { PagedTable } from '../ui/paged-table.tsx';
import { EmptyList } from '../ui/states.tsx';
import { withNote } from '../ui/table.tsx';
import { DefinitionPage } from './definition-page.tsx';
import { DefinitionFilters, DeletedTable, useDefinitions } from './deleted-list.tsx';
import { PLAN } from './kinds.ts';
import { NewPlanDialog } from './new-definition.tsx';

type Extra = { readonly problems: PlanProblems };

export function PlansPage({ segments: [id, tab], query }: HashRoute): VNode {
  return id ? <DefinitionPage kind={PLAN} id={id} tab={tab} tabs={[]} /> : <PlanList view={query.view} />;
}

function PlanList({ view }: { view: string | undefined }): VNode {
  const { search, present, deleted } = useDefinitions<Plan, Extra>(PLAN, view);
  return (
    <ListPage
      title="Plans"
      note="What a tenant's keys may use, and how much. Tyk calls them policies."
      noun="plan"
      NewDialog={NewPlanDialog}
    >
      <DefinitionFilters search={search} placeholder="Name, id or tenant id" />
      {present ? <PlanTable list={present} /> : <DeletedTable kind={PLAN} list={deleted} />}
    </ListPage>
  );
}

function PlanTable({ list }: { list: List<Plan, Extra> }): VNode {
  const problemOf = (plan: string): PlanProblems[number] | undefined =>
    list.data?.problems.find(({ id }) => id === plan);
  const empty = (
    <EmptyList icon="plans" noun="plan" search={list.search.text}>
      A plan gives many keys the same APIs and limits, which you then change in one place.
    </EmptyList>
  );
  function apisOf({ id, apis }: Plan): VNode {
    const missing = problemOf(id)?.missing_apis ?? 0;
    return withNote(
      apis?.length ?? 'Left to the key',
      missing > 0 && <Badge tone="bad">{plural(missing, 'API')} missing</Badge>,
    );
  }
  return (
    <Card>
      <PagedTable
        label="Plans"
        list={list}
        empty={empty}
        columns={{
          Name: ({ id, name }) =>
            withNote(
              <>
                <a href={at`#/plans/${id}`}>{name}</a> {problemOf(id)?.disabled && <Badge tone="bad">Disabled</Badge>}
              </>,
              id,
            ),
          'Rate limit': ({ rate_limit }) => allowance(rate_limit),
          Quota: ({ quota }) => allowance(quota),
          Counted: ({ pooled }) => (pooled ? 'For each tenant' : 'For each key'),
          APIs: apisOf,
          For: ({ shared, tenant }) => (shared ? 'Every tenant' : (tenant ?? NOTHING)),
        }}
      />
    </Card>
  );
}
