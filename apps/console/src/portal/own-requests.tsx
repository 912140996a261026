import type { Page, RecentRequest } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { hasCode } from '../lib/api.ts';
import { useLoad } from '../lib/load.ts';
import { FindRequest, RequestDialog } from '../requests/request-dialog.tsx';
import { requestTable } from '../requests/request-table.tsx';
import { Button } from '../ui/button.tsx';
import { Card } from '../ui/layout.tsx';
import { Await } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';

const SHOWN = 10;

export function OwnRequests({ base }: { base: string }): VNode | null {
  const [id, setId] = useState<string>();
  const failures = useLoad<Page<RecentRequest>>(`${base}?status=failed&limit=${SHOWN}`);
  if (hasCode(failures.error, 'recent_requests_off')) return null;
  return (
    <Card title="Latest failed requests" aside={<Button onClick={failures.reload}>Refresh</Button>}>
      <Await on={failures}>
        {({ items }) => (
          <Table rows={items} {...requestTable(true, setId)} empty={<p class="padded muted">None is kept.</p>} />
        )}
      </Await>
      <div class="padded">
        <FindRequest base={base} onFound={setId} />
      </div>
      {id && <RequestDialog base={base} id={id} onClose={() => setId(undefined)} />}
    </Card>
  );
}
