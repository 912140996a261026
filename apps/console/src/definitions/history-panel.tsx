import type { Version } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { hasCode } from '../lib/api.ts';
import { moment } from '../lib/format.ts';
import { reloadAll } from '../lib/load.ts';
import { useRole } from '../lib/session.ts';
import { Button } from '../ui/button.tsx';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { Card } from '../ui/layout.tsx';
import { Badge } from '../ui/marks.tsx';
import { Notice, showToast } from '../ui/states.tsx';
import { Table, type TableProps } from '../ui/table.tsx';
import { Diff } from './diff.tsx';
import { authorOf, historyOf, rollBack, type StoredKind } from './kinds.ts';

export interface HistoryProps {
  readonly kind: StoredKind;
  readonly id: string;
  /** The newest first. */
  readonly versions: readonly Version[];
}

export function RollBackDialog({
  kind,
  id,
  versions,
  to,
  onClose,
}: HistoryProps & { to: Version; onClose(): void }): VNode {
  const [opened] = useState(versions[0] as Version);
  const [base, setBase] = useState(opened);
  const title = base.document
    ? `From the present version to revision ${to.revision}`
    : `Restore revision ${to.revision}`;
  const diff = <Diff before={base.document} after={to.document ?? {}} />;

  async function submit(): Promise<void> {
    try {
      const saved = await rollBack(kind, id, to, base);
      showToast(`Saved as revision ${saved.revision}`, saved);
      onClose();
    } catch (error) {
      if (hasCode(error, 'listen_path_taken'))
        throw new Error(
          `${(error as Error).message}. Give that API another path first, or choose a version with another path under History`,
        );
      if (!hasCode(error, 'stale_write', 'api_exists', 'plan_exists', 'plugin_exists')) throw error;
      const [latest = base] = await historyOf(kind, id);
      if (latest.revision === base.revision) throw error;
      setBase(latest);
    } finally {
      reloadAll();
    }
  }

  if (!useRole('admin'))
    return (
      <Dialog title={title} isWide onClose={onClose}>
        {diff}
      </Dialog>
    );
  const change = opened.document
    ? `it was ${base.document ? 'changed' : 'deleted'}`
    : `another ${kind.noun} with this id was made`;
  const action = base.document ? (opened.document ? 'Roll back' : 'Replace it') : 'Restore';
  return (
    <FormDialog
      key={base.revision}
      title={title}
      action={action}
      isDanger={base !== opened}
      isWide
      onSubmit={submit}
      onClose={onClose}
    >
      {base !== opened && (
        <Notice>
          Nothing was changed, since {change} by {authorOf(base)} at {moment(base.updated_at)}. This is what would
          change now.
        </Notice>
      )}
      {diff}
    </FormDialog>
  );
}

/** `facts` are more columns, which tell the versions apart. */
export function HistoryPanel({ facts, ...props }: HistoryProps & { facts?: TableProps<Version>['columns'] }): VNode {
  const { versions } = props;
  const [chosen, setChosen] = useState<Version>();
  const mayWrite = useRole('admin');

  function offer(version: Version): VNode {
    if (!version.document) return <Badge tone="bad">Deleted</Badge>;
    if (version === versions[0]) return <Badge tone="good">Present</Badge>;
    return <Button onClick={() => setChosen(version)}>{mayWrite ? 'Compare and roll back' : 'Compare'}</Button>;
  }

  return (
    <Card>
      <Table
        label="History"
        rows={versions}
        idOf={(version) => version.revision}
        columns={{
          Revision: (version) => <strong>Revision {version.revision}</strong>,
          ...facts,
          Time: ({ updated_at }) => moment(updated_at),
          By: authorOf,
          Version: offer,
        }}
      />
      {chosen && <RollBackDialog {...props} to={chosen} onClose={() => setChosen(undefined)} />}
    </Card>
  );
}
