import type { RecentRequest } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { milliseconds, moment, NOTHING, words } from '../lib/format.ts';
import { Badge } from '../ui/marks.tsx';
import { Empty } from '../ui/states.tsx';
import { type TableProps, withNote } from '../ui/table.tsx';

export function StatusCode({ status, reason }: RecentRequest): VNode {
  const tone = status >= 500 || (reason && status < 400) ? 'bad' : status >= 400 ? 'warn' : 'good';
  return <Badge tone={tone}>{status}</Badge>;
}

/** What the console's list and the portal's share. */
export function requestTable(isNarrowed: boolean, onOpen: (id: string) => void) {
  const columns: TableProps<RecentRequest>['columns'] = {
    Request: ({ request_id, method, path, api_name, api_id }) =>
      withNote(
        <button type="button" class="link" onClick={() => onOpen(request_id)}>
          {method || 'Unreadable request'} {path}
        </button>,
        api_name ?? api_id,
      ),
    Status: (request) => withNote(<StatusCode {...request} />, request.reason ? words(request.reason) : request.target),
    Caller: ({ key_name, key_id, tenant_name, tenant, client_address }) =>
      withNote(key_name ?? key_id ?? NOTHING, [tenant_name ?? tenant, client_address].filter(Boolean).join(', ')),
    Took: ({ total_ms }) => milliseconds(total_ms),
    Time: ({ time }) => <time dateTime={time}>{moment(time)}</time>,
  };
  return {
    columns,
    label: 'Requests',
    idOf: ({ request_id }: RecentRequest) => request_id,
    empty: <Empty icon="requests" title={isNarrowed ? 'No recent request matches' : 'No recent requests'} />,
  };
}
