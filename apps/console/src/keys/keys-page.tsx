import type { Named } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at } from '../lib/api.ts';
import { DAY_SECONDS } from '../lib/format.ts';
import { filterBy, type HashRoute } from '../lib/hash-route.ts';
import { useLoad, useSettled } from '../lib/load.ts';
import { useRole, useSession } from '../lib/session.ts';
import { TenantField } from '../tenants/tenant-field.tsx';
import { Button } from '../ui/button.tsx';
import { Checks, Field, type Fields, optionsOf } from '../ui/form.tsx';
import { Heading } from '../ui/layout.tsx';
import { KeyList } from './key-list.tsx';
import { NewKeyDialog } from './new-key.tsx';
import { TykKeyDialog } from './tyk-key.tsx';

const PATH = '/tyk/v1/keys';

export function KeysPage({ query }: HashRoute): VNode {
  const bound = useSession().tenant;
  const mayManage = useRole('key_manager');
  const [isAdding, setIsAdding] = useState(false);
  const [isFinding, setIsFinding] = useState(false);
  const [createdCount, setCreatedCount] = useState(0);
  const tenant = useSettled(query.tenant, 400);
  return (
    <>
      <Heading title="Keys" note="Native keys. A change counts on every node at the next request.">
        {mayManage && !bound && <Button onClick={() => setIsFinding(true)}>Find a Tyk key</Button>}
        {mayManage && (
          <Button kind="primary" onClick={() => setIsAdding(true)}>
            New key
          </Button>
        )}
      </Heading>
      <KeyList path={PATH} tenant={tenant} showsTenant={!bound} mayManage={mayManage} version={createdCount}>
        {!bound && <TenantField initial={query.tenant} placeholder="All" onInput={(id) => filterBy({ tenant: id })} />}
      </KeyList>
      {isFinding && <TykKeyDialog onClose={() => setIsFinding(false)} />}
      {isAdding && (
        <NewKeyDialog
          path={PATH}
          inputOf={inputOf}
          onCreated={() => setCreatedCount(createdCount + 1)}
          onClose={() => setIsAdding(false)}
        >
          <OperatorFields bound={bound} usual={tenant} />
        </NewKeyDialog>
      )}
    </>
  );
}

function inputOf(fields: Fields): object {
  const [rate, quota] = [fields.number('rate'), fields.number('quota')];
  return {
    tenant: fields.text('tenant'),
    plan: fields.text('plan'),
    owner: fields.text('owner'),
    scopes: fields.list('scopes', /[\s,]+/),
    rate_limit: rate && { max: rate, period_seconds: 60 },
    quota: quota && { max: quota, period_seconds: DAY_SECONDS },
  };
}

function OperatorFields({ bound, usual }: { bound: string | null; usual: string | undefined }): VNode {
  const [typed, setTyped] = useState(usual);
  const tenant = useSettled(bound ?? typed);
  const { data } = useLoad<{ apis: Named[]; plans: Named[] }>(
    tenant ? at`/tyk/v1/tenants/${tenant}/catalogue` : undefined,
  );
  return (
    <>
      <div class="columns">
        {!bound && <TenantField required initial={usual} onInput={setTyped} />}
        <Field label="Plan" name="plan" options={optionsOf("The tenant's", data?.plans)} />
      </div>
      <Checks
        label="APIs"
        name="apis"
        among={data?.apis ?? []}
        hint="With none ticked: the plan's, or else the tenant's own and the shared ones."
      />
      <details>
        <summary>Limits, owner and scopes</summary>
        <div class="columns">
          <Field label="Requests a minute" name="rate" type="number" />
          <Field label="Requests a day" name="quota" type="number" />
          <Field label="Owner" name="owner" />
          <Field label="Scopes" name="scopes" placeholder="orders:read orders:write" />
        </div>
      </details>
    </>
  );
}
