import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { moment } from '../lib/format.ts';
import { useLoad } from '../lib/load.ts';
import { Card } from '../ui/layout.tsx';
import type { Tone } from '../ui/marks.tsx';
import { Await } from '../ui/states.tsx';

type Member = { readonly id: string } | null | undefined;

interface ClusterEvent {
  readonly id: string;
  readonly type: string;
  readonly timestamp: string;
  readonly data: { master?: Member; previous?: Member; node?: Member; term?: number; reason?: string };
}

const PATH = '/tyk/v1/events?type=MasterChanged,NodeJoined,NodeLeft,NodeDrained,NodeUndrained&limit=30';
const RETRY_MS = 1000;

const LEAVINGS: Readonly<Record<string, string>> = {
  expired: 'Its heartbeat stopped',
  stopped: 'It stopped cleanly',
  restarted: 'It restarted',
};

function storyOf({ type, data }: ClusterEvent): [Tone, headline: string, detail?: string] {
  if (type === 'NodeJoined') return ['good', `${data.node?.id} joined`];
  if (type === 'NodeLeft') return ['bad', `${data.node?.id} left`, LEAVINGS[data.reason ?? ''] ?? data.reason];
  if (type === 'NodeDrained') return ['warn', `${data.node?.id} was drained`];
  if (type === 'NodeUndrained') return ['good', `${data.node?.id} is back in service`];
  const before = data.previous ? `It took over from ${data.previous.id}` : 'The first master';
  return ['accent', `${data.master?.id} became master in term ${data.term}`, before];
}

/** Reloads the events whenever `state`, which stands for the term and the members, changes. */
export function Timeline({ state }: { state: string }): VNode {
  const events = useLoad<{ items: ClusterEvent[] }>(`${PATH}#${state}`);
  useEffect(() => {
    const timer = events.error && setTimeout(events.reload, RETRY_MS);
    return () => clearTimeout(timer);
  }, [events.error]);
  return (
    <Card title="Timeline" padded>
      <Await on={events}>
        {({ items }) => (
          <ol class="timeline" aria-label="Changes of master and members" aria-live="polite">
            {items.map((event) => {
              const [tone, headline, detail] = storyOf(event);
              return (
                <li key={event.id} class={tone}>
                  <div>
                    <strong>{headline}</strong>
                    <small>{detail}</small>
                  </div>
                  <time class="muted" dateTime={event.timestamp}>
                    {moment(event.timestamp)}
                  </time>
                </li>
              );
            })}
          </ol>
        )}
      </Await>
    </Card>
  );
}
