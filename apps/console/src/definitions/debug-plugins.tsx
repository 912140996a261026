// What plugins did in a debug request.
import type { DebugResult } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { milliseconds, words } from '../lib/format.ts';
import { linkTo } from '../lib/search.ts';
import { Card } from '../ui/layout.tsx';
import { Badge, type Tone } from '../ui/marks.tsx';
import { Table, withNote } from '../ui/table.tsx';

type Call = DebugResult['plugins'][number];

const TONES: Readonly<Record<Call['result'], Tone>> = {
  passed: 'good',
  responded: 'accent',
  failed: 'bad',
  skipped: 'warn',
};

/** Undefined for a stage that is not about plugins. */
export function pluginStageName(stage: string): string | undefined {
  if (stage === 'plugins') return 'Plugin setup';
  return stage.startsWith('plugin:') ? `Plugin ${stage.slice('plugin:'.length)}` : undefined;
}

/** Most hooks take microseconds, which `milliseconds` would show as 0. */
const timeOf = (ms: number): string => (ms < 1 ? `${ms.toFixed(3)} ms` : milliseconds(ms));

/** A node of an earlier release gives no `calls`. */
export function PluginCalls({ calls = [] }: { calls: readonly Call[] | undefined }): VNode | null {
  if (calls.length === 0) return null;
  const total = calls.reduce((sum, { duration_ms }) => sum + duration_ms, 0);
  return (
    <Card title="Plugins" aside={<small>{timeOf(total)} in all</small>}>
      <Table
        label="Plugin hooks"
        rows={calls.map((call, order) => ({ ...call, order }))}
        idOf={({ order }) => order}
        columns={{
          Hook: ({ name, hook, error }) =>
            withNote(
              <>
                <a href={linkTo({ kind: 'plugin', id: name })}>{name}</a> <code class="unbroken">{hook}</code>
              </>,
              error,
            ),
          Time: ({ duration_ms }) => <span class="unbroken">{timeOf(duration_ms)}</span>,
          Result: ({ result }) => <Badge tone={TONES[result]}>{words(result)}</Badge>,
        }}
      />
    </Card>
  );
}
