import type { Upstream } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { type Loaded, useLoad } from '../lib/load.ts';
import { Card } from '../ui/layout.tsx';
import { Badge, Status } from '../ui/marks.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';

const POLL_MS = 3000;

export const useUpstreams = (): Loaded<{ items: Upstream[] }> => useLoad('/tyk/v1/upstreams', POLL_MS);

/** The upstream of a version or a route is named `<api>/<version or route>`. */
export const upstreamsOf = (all: readonly Upstream[], api: string): Upstream[] =>
  all.filter(({ id }) => id === api || id.startsWith(`${api}/`));

export function Health({ of }: { of: readonly Upstream[] }): VNode | null {
  const targets = of.flatMap((upstream) => upstream.targets);
  const up = targets.filter(({ state }) => state === 'up').length;
  if (of.some(({ breakers }) => breakers.some(({ state }) => state === 'open')))
    return <Badge tone="bad">Breaker open</Badge>;
  if (targets.length === 0) return null;
  return (
    <Badge tone={up === targets.length ? 'good' : up > 0 ? 'warn' : 'bad'}>
      {up} of {targets.length} up
    </Badge>
  );
}

export function UpstreamsPanel({ id }: { id: string }): VNode {
  return (
    <Await on={useUpstreams()}>
      {({ items }) => {
        const own = upstreamsOf(items, id);
        const targets = own.flatMap((upstream) => upstream.targets.map((each) => ({ ...each, of: upstream.id })));
        const breakers = own.flatMap((upstream) => upstream.breakers.map((each) => ({ ...each, of: upstream.id })));
        const Part = own.length > 1 && (({ of }: { of: string }) => of.slice(id.length + 1));
        return (
          <>
            <Card
              title="Targets"
              aside={<small>As the responding node sees them. A target counts as up until it fails</small>}
            >
              <Table
                label="Targets"
                rows={targets.map((each, at) => ({ ...each, at }))}
                idOf={({ at }) => String(at)}
                empty={<Empty icon="apis" title="This API has no target of its own" />}
                columns={{
                  Target: ({ target }) => <code>{target}</code>,
                  Name: targets.some(({ name }) => name) && (({ name }) => name),
                  'Version or route': Part,
                  Weight: ({ weight, backup }) => (backup ? `${weight}, as a backup` : weight),
                  State: ({ state }) => <Status of={state} />,
                }}
              />
            </Card>
            {breakers.length > 0 && (
              <Card title="Circuit breakers">
                <Table
                  label="Circuit breakers"
                  rows={breakers}
                  idOf={({ of, name }) => `${of} ${name}`}
                  columns={{
                    Endpoint: ({ name }) => <code>{name}</code>,
                    'Version or route': Part,
                    State: ({ state }) => <Status of={state} />,
                    'Open for':
                      breakers.some(({ open_targets }) => open_targets) &&
                      (({ open_targets }) => open_targets?.join(', ')),
                  }}
                />
              </Card>
            )}
          </>
        );
      }}
    </Await>
  );
}
