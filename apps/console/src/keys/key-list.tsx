import type { Key } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { at, hasCode, withQuery } from '../lib/api.ts';
import { DAY_SECONDS } from '../lib/format.ts';
import { type Loaded, useLoad, usePages, useSettled } from '../lib/load.ts';
import { Button } from '../ui/button.tsx';
import { Field, type Options } from '../ui/form.tsx';
import { Card, type Parent } from '../ui/layout.tsx';
import { Badge, Status, Used, When } from '../ui/marks.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { byId, Table } from '../ui/table.tsx';
import { KeyDialog } from './key-dialog.tsx';

const SOON_MS = 14 * DAY_SECONDS * 1000;
/** Finds the id in a pasted key, so that the secret is never sent. */
const KEY_START = /[a-z][a-z0-9]*_(?:live|test)_([1-9A-Za-z]{8})/;

const VIEWS: Options = [
  ['', 'All but revoked'],
  ['active', 'Active'],
  ['expiring', 'Expiring within 14 days'],
  ['disabled', 'Disabled'],
  ['revoked', 'Revoked'],
];

export interface KeyListProps extends Parent {
  /** The operators' key route, or the self-service route. */
  readonly path: string;
  readonly tenant?: string;
  readonly showsTenant?: boolean;
  readonly mayManage: boolean;
  /** The list is read again when this changes. */
  readonly version: number;
  onChanged?(): void;
}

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

export function KeyList({ path, tenant, showsTenant, mayManage, version, onChanged, children }: KeyListProps): VNode {
  const [typed, setTyped] = useState('');
  const [view, setView] = useState('');
  const [chosen, setChosen] = useState<Key>();
  const [soon] = useState(() => new Date(Date.now() + SOON_MS).toISOString());
  const search = useSettled(typed.trim());
  const id = KEY_START.exec(search)?.[1];
  // The expiry index has no names, so a search among expiring keys filters each page here.
  const filter = view === 'expiring' ? { expires_before: soon } : { status: view, name: search };
  const page = usePages<Key>(id ? undefined : withQuery(path, { tenant, ...filter }));
  const single = useLoad<Key>(id && path + at`/${id}`);
  const fits = ({ name }: Key): boolean => view !== 'expiring' || name.toLowerCase().startsWith(search.toLowerCase());
  const { error, reload } = id ? single : page;
  const found = id ? single.data && [single.data] : page.data?.items.filter(fits);
  const isAbsent = hasCode(error, 'key_not_found') || hasCode(error, 'tenant_not_found');
  const keys: Loaded<readonly Key[]> = isAbsent ? { data: [], reload } : { data: found, error, reload };
  useEffect(() => void (version > 0 && reload()), [version]);

  const isNarrowed = Boolean(search || view || tenant);
  const empty = (
    <Empty icon="keys" title={isNarrowed ? 'No key matches' : 'No keys yet'}>
      {!isNarrowed && <p>A key lets a program call the APIs. It is shown once, when it is made.</p>}
    </Empty>
  );
  function changed(): void {
    reload();
    onChanged?.();
  }
  return (
    <>
      <div class="filters">
        <Field
          label="Search"
          name="search"
          type="search"
          placeholder="The start of a name, or a key"
          onInput={setTyped}
        />
        {children}
        <Field label="Show" name="view" options={VIEWS} onInput={setView} />
      </div>
      <Await on={keys}>
        {(rows) => (
          <Card>
            <Table
              label="Keys"
              rows={rows}
              paging={page.paging}
              empty={empty}
              idOf={byId}
              columns={{
                Name: (key) => (
                  <>
                    <Button kind="link" onClick={() => setChosen(key)}>
                      {key.name}
                    </Button>
                    <small class="mono">{key.display}</small>
                  </>
                ),
                Tenant: showsTenant === true && ((key) => key.tenant),
                Status: ({ status }) => <Status of={status} />,
                'Quota used': (key) => <Quota {...key} />,
                'Last used': ({ last_used_at }) => <When time={last_used_at} />,
                Expires: (key) => <Expiry {...key} />,
              }}
            />
          </Card>
        )}
      </Await>
      {chosen && (
        <KeyDialog
          path={path + at`/${chosen.id}`}
          apiKey={chosen}
          mayManage={mayManage}
          onChanged={changed}
          onClose={() => setChosen(undefined)}
        />
      )}
    </>
  );
}
