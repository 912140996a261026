import type { DailyUse, Tenant } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at } from '../lib/api.ts';
import { count } from '../lib/format.ts';
import { useGet, useLoad } from '../lib/load.ts';
import { useRole, useSession } from '../lib/session.ts';
import { SpendCard } from '../metering/spend.tsx';
import { termFactsOf } from '../metering/term-facts.ts';
import { Button } from '../ui/button.tsx';
import { Heading, Pairs, Stats } from '../ui/layout.tsx';
import { Status } from '../ui/marks.tsx';
import { Await, Notice } from '../ui/states.tsx';
import { Owners } from './owners.tsx';
import { NO_PLAN, TenantPlan } from './plan-field.tsx';
import { DeleteTenantDialog, EditTenantDialog } from './tenant-forms.tsx';
import { TopUpDialog } from './top-up.tsx';
import { totalOf, Usage } from './usage.tsx';

const SPEND_POLL_MS = 5000;

const PLAN_NOTICES = {
  none: NO_PLAN,
  deleted:
    'Its plan has been deleted, so each key that names no other is rejected. Restore the plan, or choose another.',
  disabled: 'Its plan is inactive or suspended, so each key that names no other is rejected.',
};

export function TenantPage({ id }: { id: string }): VNode {
  const path = at`/tyk/v1/tenants/${id}`;
  const tenant = useLoad<Tenant>(path);
  const usage = useLoad<{ items: DailyUse[] }>(`${path}/usage`).data?.items;
  const spend = useGet('GET /tyk/v1/tenants/{tenant}/spend', { path: { tenant: id } }, SPEND_POLL_MS);
  const [isToppingUp, setIsToppingUp] = useState(false);
  const [isEditing, setIsEditing] = useState(false);
  const [isDeleting, setIsDeleting] = useState(false);
  const isOperator = useSession().tenant === null;
  const mayEdit = useRole('admin') && isOperator && tenant.data;
  return (
    <>
      <Heading title={tenant.data?.name ?? id} note={<code>{id}</code>}>
        <a class="button" href={at`#/keys?tenant=${id}`}>
          Its keys
        </a>
        <a class="button" href={at`#/traffic?tenant=${id}`}>
          Its traffic
        </a>
        <a class="button" href={at`#/usage?tenant=${id}&by=api`}>
          Its usage
        </a>
        {mayEdit && <Button onClick={() => setIsToppingUp(true)}>Top up</Button>}
        {mayEdit && <Button onClick={() => setIsEditing(true)}>Edit</Button>}
        {mayEdit && <Button onClick={() => setIsDeleting(true)}>Delete</Button>}
      </Heading>
      <Await on={tenant}>
        {(data) => (
          <>
            {data.plan_status !== 'active' && (
              <Notice tone={data.plan_status === 'none' ? 'warn' : 'bad'}>{PLAN_NOTICES[data.plan_status]}</Notice>
            )}
            <Stats
              figures={{
                Status: <Status of={data.disabled ? 'disabled' : 'enabled'} />,
                Plan: <TenantPlan {...data} />,
                'Enabled keys': count(data.active_keys),
                'Requests in 30 days': usage && count(totalOf(usage)),
                ...(data.spread && { Counters: 'Spread' }),
              }}
            />
            {spend.error && <Notice tone="warn">Its spend could not be read: {spend.error.message}</Notice>}
            <SpendCard spend={spend.data?.items}>
              {(data.models || data.thresholds) && <Pairs pairs={termFactsOf(data)} />}
            </SpendCard>
            {usage && <Usage days={usage} />}
            <Owners tenant={data} />
            {isToppingUp && <TopUpDialog tenant={data} onClose={() => setIsToppingUp(false)} />}
            {isDeleting && <DeleteTenantDialog tenant={data} onClose={() => setIsDeleting(false)} />}
            {isEditing && <EditTenantDialog tenant={data} onClose={() => setIsEditing(false)} />}
          </>
        )}
      </Await>
    </>
  );
}
