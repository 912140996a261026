import type { ComponentType, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { NewApiDialog } from '../definitions/new-definition.tsx';
import { KeyExampleLine } from '../keys/key-example.tsx';
import { OperatorNewKey } from '../keys/operator-new-key.tsx';
import { request } from '../lib/api.ts';
import { useRead } from '../lib/load.ts';
import { useRole } from '../lib/session.ts';
import { recall, store } from '../lib/storage.ts';
import { NewTenantDialog } from '../tenants/tenant-forms.tsx';
import { Button } from '../ui/button.tsx';
import { Card } from '../ui/layout.tsx';
import { Badge } from '../ui/marks.tsx';

const STORED = 'conclave.first-steps';
const POLL_MS = 2000;
/** A gateway with more than these of anything is past its first steps. */
const FEW = 5;

interface Step {
  readonly title: string;
  readonly text: string;
  readonly Dialog: ComponentType<{ staysOnPage: boolean; onClose(): void }>;
}

const STEPS: readonly Step[] = [
  { title: 'Add an API', text: 'Give it a name, and the upstream that it leads to.', Dialog: NewApiDialog },
  { title: 'Add a tenant', text: 'A customer or a team, to whom keys belong.', Dialog: NewTenantDialog },
  { title: 'Make a key', text: 'It comes with a curl line to try.', Dialog: OperatorNewKey },
];

const readProgress = () =>
  Promise.all([
    request('GET /tyk/v1/apis', { query: { limit: FEW } }),
    request('GET /tyk/v1/tenants', { query: { limit: FEW } }),
    request('GET /tyk/v1/keys', { query: { limit: FEW } }),
  ]);

/** Stays until a key has got a request through, or it is hidden. */
export function FirstSteps(): VNode | null {
  const [isHidden, setIsHidden] = useState(recall(STORED) === 'hidden');
  const [isPast, setIsPast] = useState(false);
  const [open, setOpen] = useState<Step>();
  const lists = useRead(isHidden || isPast ? undefined : 'progress', readProgress, POLL_MS).data;
  const mayWrite = useRole('admin');
  const keys = lists?.[2]?.items ?? [];
  if (!open && (lists?.some(({ next_cursor }) => next_cursor) || keys.some(({ last_used_at }) => last_used_at)))
    setIsPast(true);
  if (!lists || isPast || isHidden) return null;
  function hide(): void {
    store(STORED, 'hidden');
    setIsHidden(true);
  }
  const isDone = (at: number): boolean => Boolean(lists[at]?.items.length);
  return (
    <Card
      title={isDone(0) ? 'First steps' : 'Your gateway is ready. It serves nothing yet.'}
      aside={
        <Button kind="link" onClick={hide}>
          Hide
        </Button>
      }
      padded
    >
      <ol class="first-steps">
        {STEPS.map((step, at) => (
          <li key={step.title}>
            {mayWrite ? (
              <Button kind="link" onClick={() => setOpen(step)}>
                {step.title}
              </Button>
            ) : (
              <strong>{step.title}</strong>
            )}{' '}
            {isDone(at) && <Badge tone="good">Done</Badge>}
            <p class="muted">{step.text}</p>
          </li>
        ))}
      </ol>
      {keys[0]?.id && (
        <>
          <KeyExampleLine id={keys[0].id} />
          <small>
            Set KEY to the key “{keys[0].name}” first. The request then appears under Traffic, and this card goes.
          </small>
        </>
      )}
      {open && <open.Dialog staysOnPage onClose={() => setOpen(undefined)} />}
    </Card>
  );
}
