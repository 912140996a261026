// Tyk's keys have no index to page through, so they are looked up one at a time.
import type { TykKey } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at, request } from '../lib/api.ts';
import { allowance, moment, withId } from '../lib/format.ts';
import { reloadAll, useRead } from '../lib/load.ts';
import { linkTo } from '../lib/search.ts';
import { useRole, useSession } from '../lib/session.ts';
import { write } from '../lib/writes.ts';
import { Button } from '../ui/button.tsx';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { Pairs } from '../ui/layout.tsx';
import { Badge, Used } from '../ui/marks.tsx';
import { Await, Notice, showToast } from '../ui/states.tsx';
import { STATUSES } from './key-status.tsx';

const PATH = '/tyk/v1/tyk-keys';

const TYK_STATUSES = {
  ...STATUSES,
  expired: ['Expired', 'warn'],
  tenant_disabled: ['Organisation disabled', 'bad', "It is rejected while its organisation's record is inactive."],
  unenforceable: [
    'Not enforceable',
    'bad',
    'It is rejected: its record is unreadable, or has a restriction that is not enforced here.',
  ],
} as const;

const find = async (search: string): Promise<TykKey[]> => (await request('GET /tyk/v1/tyk-keys', { search })).items;

const titleOf = (key: TykKey | undefined): string => key?.name ?? 'Tyk key';

function Definitions({ kind, items }: { kind: 'api' | 'plan'; items: TykKey['apis'] }): VNode {
  const isOperator = useSession().tenant === null;
  return (
    <div class="row">
      {items.map(({ id, name, status }) => (
        <span key={id}>
          {isOperator ? <a href={linkTo({ kind, id })}>{withId(name, id)}</a> : withId(name, id)}{' '}
          {status !== 'active' && <Badge tone="bad">{status}</Badge>}
        </span>
      ))}
    </div>
  );
}

function Facts({ id, tenant, effective_status, plans, apis, limits, expires_at }: TykKey): VNode {
  const [label, tone, meaning] = TYK_STATUSES[effective_status];
  const [rate, quota] = ['rate', 'quota'].map((wanted) => limits.find(({ kind }) => kind === wanted));
  return (
    <>
      {meaning && <Notice tone={tone}>{meaning}</Notice>}
      <Pairs
        pairs={{
          Status: <Badge tone={tone}>{label}</Badge>,
          Id: <code>{id}</code>,
          Organisation: tenant,
          Plans: plans.length > 0 && <Definitions kind="plan" items={plans} />,
          APIs: apis.length > 0 && <Definitions kind="api" items={apis} />,
          'Rate limit': rate && allowance(rate),
          'Quota used': quota && <Used limit={quota} />,
          Expires: expires_at ? moment(expires_at) : 'Never',
        }}
      />
    </>
  );
}

/** `search` is a key or its id. A name that was chosen for a key may be in use in several organisations. */
export function TykKeyDialog({ search, onClose }: { search: string; onClose(): void }): VNode {
  const found = useRead(search, () => find(search));
  const [deleting, setDeleting] = useState<TykKey>();
  const isOperator = useSession().tenant === null;
  const mayDelete = useRole('key_manager') && isOperator;

  async function remove({ id }: TykKey): Promise<void> {
    const confirm = async (): Promise<object | false> => (await find(id)).length === 0 && {};
    showToast('Key deleted', await write({ method: 'DELETE', path: PATH + at`/${id}`, confirm }));
    onClose();
    reloadAll();
  }

  if (deleting)
    return (
      <FormDialog
        key="delete"
        title={`Delete “${titleOf(deleting)}”?`}
        action="Delete key"
        isDanger
        onSubmit={() => remove(deleting)}
        onClose={() => setDeleting(undefined)}
      >
        <p>It ends at once, and for good.</p>
      </FormDialog>
    );
  const show = (key: TykKey): VNode => (
    <div key={key.id} class="stack">
      <Facts {...key} />
      <div class="row end">
        <a href={at`#/audit?search=${key.id}`}>Audit entries</a>
        {mayDelete && <Button onClick={() => setDeleting(key)}>Delete</Button>}
      </div>
    </div>
  );
  return (
    <Dialog title={found.data?.length === 0 ? 'Key not found' : titleOf(found.data?.[0])} onClose={onClose}>
      <Await on={found}>
        {(keys) =>
          keys.length > 0 ? keys.map(show) : <p>There is no such key. If it was deleted, the audit log has it.</p>
        }
      </Await>
    </Dialog>
  );
}
