import type { Key, Named } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import { withQuery } from '../lib/api.ts';
import { DAY_SECONDS, withId } from '../lib/format.ts';
import { setQuery, useHashRoute } from '../lib/hash-route.ts';
import { useList } from '../lib/list.ts';
import { Button } from '../ui/button.tsx';
import type { Options } from '../ui/field.tsx';
import { FilterField, Filters, SearchField } from '../ui/filters.tsx';
import { Card, type Parent } from '../ui/layout.tsx';
import { Badge, Used, When } from '../ui/marks.tsx';
import { PagedTable } from '../ui/paged-table.tsx';
import { Empty, Notice } from '../ui/states.tsx';
import { withNote } from '../ui/table.tsx';
import { KeyDialog, type KeyDialogProps } from './key-dialog.tsx';
import { KeyStatus } from './key-status.tsx';

const SOON_MS = 14 * DAY_SECONDS * 1000;

/** A key that is enabled may still be rejected, as when its plan is gone, so this list does not call it active. */
const VIEWS: Options = [
  ['', 'All but revoked'],
  ['active', 'Enabled'],
  ['expiring', 'Expiring within 14 days'],
  ['expired', 'Expired'],
  ['disabled', 'Disabled'],
  ['revoked', 'Revoked'],
];

export interface KeyListProps extends Parent, Pick<KeyDialogProps, 'base' | 'reach' | 'mayManage' | 'otherwise'> {
  /** Shown between the filters and the table. */
  readonly chips?: VNode;
}

export const closeKey = (): void => setQuery({ key: undefined });

const openKey = (key: string): void => setQuery({ key }, { ...history.state });

function Expiry({ expires_at: time, status }: Key): VNode {
  const isSoon = status === 'active' && time !== null && Date.parse(time) - Date.now() < SOON_MS;
  return isSoon ? (
    <Badge tone="warn">
      <When time={time} />
    </Badge>
  ) : (
    <When time={time} />
  );
}

function Quota({ limits }: Key): VNode {
  const [tightest] = limits.filter(({ kind }) => kind === 'quota').sort((a, b) => a.remaining - b.remaining);
  return tightest ? <Used limit={tightest} /> : <span class="muted">No quota</span>;
}

export function KeyList({ chips, children, ...dialog }: KeyListProps): VNode {
  const { query, visit } = useHashRoute();
  const { view, tenant, owner, api, plan } = query;
  const soon = useMemo(() => new Date(Date.now() + SOON_MS).toISOString(), [view]);
  const byStatus = view === 'expiring' ? { expires_before: soon } : { status: view };
  const list = useList<Key, { tyk_key?: Named | null }>(
    withQuery(dialog.base, { tenant, owner, api, plan, ...byStatus }),
  );
  // Someone has put a whole key into the address.
  const idInSecret = /_(?:live|test)_(\w{8})_/.exec(query.key ?? '')?.[1];
  useEffect(() => void (idInSecret && setQuery({ key: idInSecret })), [idInSecret]);
  const tykKey = list.isPending ? undefined : list.data?.tyk_key;
  const isNarrowed = [list.search.text, view, tenant, owner, api, plan].some(Boolean);
  const empty = (
    <Empty icon="keys" title={tykKey ? 'No native key matches' : isNarrowed ? 'No key matches' : 'No keys yet'}>
      {!isNarrowed && <p>A key lets a program call the APIs. It is shown once, when it is made.</p>}
    </Empty>
  );
  const ownerOf = ({ owner: id, owner_name }: Key): string | null => id && withId(owner_name, id);
  return (
    <>
      <Filters>
        <SearchField search={list.search} placeholder="A key, its id, or the start of its name" />
        {children}
        <FilterField label="Show" name="view" options={VIEWS} />
      </Filters>
      {chips}
      {tykKey && (
        <Notice tone="accent">
          <span>This is a key in Tyk's format{tykKey.name && `, “${tykKey.name}”`}.</span>
          <Button onClick={() => openKey(tykKey.id)}>Open it</Button>
        </Notice>
      )}
      <Card>
        <PagedTable
          label="Keys"
          list={list}
          empty={empty}
          columns={{
            Name: (key) => (
              <>
                <Button kind="link" onClick={() => openKey(key.id)}>
                  {key.name}
                </Button>
                <small class="mono">{key.display}</small>
              </>
            ),
            Tenant:
              dialog.reach === 'cluster' && ((key) => withNote(withId(key.tenant_name, key.tenant), ownerOf(key))),
            Owner: dialog.reach !== 'cluster' && ownerOf,
            Status: (key) => <KeyStatus {...key} />,
            'Quota used': (key) => <Quota {...key} />,
            'Last used': ({ last_used_at }) => <When time={last_used_at} />,
            Expires: (key) => <Expiry {...key} />,
          }}
        />
      </Card>
      {query.key && !idInSecret && (
        <KeyDialog {...dialog} key={`${query.key} ${visit}`} id={query.key} onClose={closeKey} />
      )}
    </>
  );
}
