import type { Upstream } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { plural } from '../lib/format.ts';
import { type Loaded, useLoad } from '../lib/load.ts';
import { Card } from '../ui/layout.tsx';
import { Badge, Status, type Tone, When } from '../ui/marks.tsx';
import { Await, Empty, Notice } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';

const POLL_MS = 3000;

type Target = Upstream['targets'][number];

/** Green is only for a target that has passed a health check. */
const HEALTHS: Readonly<Record<Target['health'], readonly [text: string, tone: Tone]>> = {
  healthy: ['Up', 'good'],
  responded: ['Responded', 'plain'],
  unknown: ['Not checked', 'plain'],
  failing: ['Failing', 'warn'],
  ejected: ['Ejected', 'bad'],
  down: ['Down', 'bad'],
};

const CHECKS = { none: 'None set', pending: 'No result yet', passed: 'Passed', failed: 'Failed' };

/** Takes up to 100 ids, and asks for nothing while there are none. */
export function useUpstreams(apiIds: readonly string[]): Loaded<{ items: Upstream[] }> {
  const query = new URLSearchParams(apiIds.map((id) => ['api', id]));
  return useLoad(apiIds.length > 0 ? `/tyk/v1/upstreams?${query}` : undefined, POLL_MS);
}

/** The upstream of a version or a route is named `<api>/<version or route>`. */
export const upstreamsOf = (all: readonly Upstream[], api: string): Upstream[] =>
  all.filter(({ id }) => id === api || id.startsWith(`${api}/`));

export function Health({ of }: { of: readonly Upstream[] }): VNode | null {
  const targets = of.flatMap((upstream) => upstream.targets);
  const countOf = (...healths: Target['health'][]): number =>
    targets.filter(({ health }) => healths.includes(health)).length;
  if (of.some(({ breakers }) => breakers.some(({ state }) => state === 'open')))
    return <Badge tone="bad">Breaker open</Badge>;
  if (of.some(({ discovery }) => discovery?.error))
    return <Badge tone={targets.length > 0 ? 'warn' : 'bad'}>DNS lookup failing</Badge>;
  if (targets.length === 0) return null;
  const all = targets.length;
  const [out, failing] = [countOf('down', 'ejected'), countOf('down', 'ejected', 'failing')];
  if (failing > 0)
    return (
      <Badge
        tone={out === all ? 'bad' : 'warn'}
      >{`${failing} of ${all} ${out === failing ? 'down' : 'failing'}`}</Badge>
    );
  if (countOf('healthy') === all) return <Badge tone="good">{`${all} of ${all} up`}</Badge>;
  const heard = countOf('healthy', 'responded');
  return <Badge>{heard === 0 ? 'Not checked' : `${heard} of ${all} responded`}</Badge>;
}

function LastRequest({ last_request: last }: Target): VNode {
  if (!last) return <span class="muted">None yet</span>;
  return (
    <span>
      {last.status ?? 'No response'}, <When time={last.at} />
    </span>
  );
}

function Discovery({ discovery }: Upstream): VNode | null {
  if (!discovery) return null;
  const { type, name, found, resolved_at, error } = discovery;
  return (
    <Notice tone={error ? 'warn' : 'plain'}>
      {plural(found, 'target')} from the {type === 'srv' ? 'SRV records' : 'addresses'} of <code>{name}</code>. Last
      good lookup: <When time={resolved_at} />.{error && ` The latest failed: ${error}.`}
    </Notice>
  );
}

export function UpstreamsPanel({ id }: { id: string }): VNode {
  return (
    <Await on={useUpstreams([id])}>
      {({ items }) => {
        const own = upstreamsOf(items, id);
        const targets = own.flatMap((upstream) => upstream.targets.map((each) => ({ ...each, of: upstream.id })));
        const breakers = own.flatMap((upstream) => upstream.breakers.map((each) => ({ ...each, of: upstream.id })));
        const Part = own.length > 1 && (({ of }: { of: string }) => of.slice(id.length + 1));
        return (
          <>
            {own.map((upstream) => (
              <Discovery key={upstream.id} {...upstream} />
            ))}
            <Card
              title="Targets"
              aside={<small>As the responding node sees them. Only a health check shows that a target is up</small>}
            >
              <Table
                label="Targets"
                rows={targets.map((each, at) => ({ ...each, at }))}
                idOf={({ at }) => String(at)}
                empty={
                  <Empty
                    icon="apis"
                    title={
                      own.some(({ discovery }) => discovery)
                        ? 'DNS has given no target'
                        : 'This API has no target of its own'
                    }
                  />
                }
                columns={{
                  Target: ({ target }) => <code>{target}</code>,
                  Name: targets.some(({ name }) => name) && (({ name }) => name),
                  'Version or route': Part,
                  Priority: targets.some(({ priority }) => priority !== undefined) && (({ priority }) => priority),
                  Weight: ({ weight, backup }) => (backup ? `${weight}, as a backup` : weight),
                  State: ({ health }) => <Badge tone={HEALTHS[health][1]}>{HEALTHS[health][0]}</Badge>,
                  'Health check': ({ check }) => CHECKS[check],
                  'Last request': (target) => <LastRequest {...target} />,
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
