import type { CertificateSummary, Certificates } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { request } from '../lib/api.ts';
import { count, NOTHING, words } from '../lib/format.ts';
import { useLoad } from '../lib/load.ts';
import { useRole } from '../lib/session.ts';
import { Button } from '../ui/button.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { Card, Heading } from '../ui/layout.tsx';
import { Badge, type Tone, When } from '../ui/marks.tsx';
import { Await, Empty, Notice, showToast } from '../ui/states.tsx';
import { byId, Table, withNote } from '../ui/table.tsx';

const POLL_MS = 5000;
const MAX_ROWS = 200;
const MAX_SKIPPED = 5;
const TONES: Readonly<Record<CertificateSummary['status'], Tone>> = {
  valid: 'good',
  expiring: 'warn',
  expired: 'bad',
  pending: 'accent',
};

function sourceOf({ source, named_by, id }: CertificateSummary): VNode {
  if (source === 'automatic') return <>Automatic</>;
  if (source === 'stored') return withNote(`Stored, named by ${named_by ?? 'nothing'}`, id);
  return withNote(source === 'api' ? 'An API' : 'The config', named_by);
}

function RenewDialog({ host, onClose }: { host: string; onClose(): void }): VNode {
  async function renew(): Promise<void> {
    await request('POST /tyk/v1/certificates/{host}/renew', { path: { host } });
    showToast(`A certificate for ${host} is being ordered`);
    onClose();
  }
  return (
    <FormDialog title={`Renew ${host}`} action="Order now" onSubmit={renew} onClose={onClose}>
      <p>The authority limits how often one host may get a certificate, or fail to.</p>
    </FormDialog>
  );
}

function CertificateTable({ items, skipped }: Certificates): VNode {
  const [host, setHost] = useState<string>();
  const mayRenew = useRole('admin') && items.some(({ source }) => source === 'automatic');
  const empty = (
    <Empty icon="certificates" title="No certificates yet">
      <p>
        With <code>acme</code> in its config, the cluster orders one for each host.
      </p>
    </Empty>
  );
  return (
    <>
      {skipped.slice(0, MAX_SKIPPED).map(({ host, reason }) => (
        <Notice key={host} tone="warn">
          No certificate is ordered for {host}: {reason}.
        </Notice>
      ))}
      <Card>
        <Table
          label="Certificates"
          rows={items.slice(0, MAX_ROWS)}
          idOf={byId}
          empty={empty}
          columns={{
            Name: ({ names: [first = NOTHING, ...more] }) => withNote(<strong>{first}</strong>, more.join(', ')),
            Status: ({ status, error }) =>
              withNote(<Badge tone={error ? 'bad' : TONES[status]}>{words(status)}</Badge>, error),
            Expires: ({ not_after }) => (not_after ? <When time={not_after} /> : NOTHING),
            'Next order': ({ next_attempt_at, renews_at }) =>
              next_attempt_at || renews_at ? <When time={next_attempt_at ?? renews_at} /> : NOTHING,
            Source: sourceOf,
            Actions:
              mayRenew &&
              (({ renews_at, status, names: [name] }) =>
                (renews_at || status === 'pending') && <Button onClick={() => setHost(name)}>Renew</Button>),
          }}
        />
      </Card>
      {(items.length > MAX_ROWS || skipped.length > MAX_SKIPPED) && (
        <p class="muted">
          <code>conclave certificates list</code> shows all {count(items.length)}, and every host that gets none.
        </p>
      )}
      {host && <RenewDialog host={host} onClose={() => setHost(undefined)} />}
    </>
  );
}

export function CertificatesPage(): VNode {
  const loaded = useLoad<Certificates>('/tyk/v1/certificates', POLL_MS);
  return (
    <>
      <Heading title="Certificates" note="All that this node has or names, the soonest to expire first." />
      <Await on={loaded}>{(certificates) => <CertificateTable {...certificates} />}</Await>
    </>
  );
}
