import type { Version } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at, call } from '../lib/api.ts';
import { moment } from '../lib/format.ts';
import { useRole } from '../lib/session.ts';
import { Button } from '../ui/button.tsx';
import { Card } from '../ui/layout.tsx';
import { Badge } from '../ui/marks.tsx';
import { Table } from '../ui/table.tsx';
import type { PanelProps } from './definition-page.tsx';
import { ifStill, type Saved } from './kinds.ts';
import { ReviewDialog } from './review.tsx';

export function HistoryPanel({ kind, id, revision, versions, onSaved }: Omit<PanelProps, 'document'>): VNode {
  const [chosen, setChosen] = useState<Version>();
  const mayWrite = useRole('admin');
  const present = versions[0]?.document ?? null;
  const rollBack = (): Promise<Saved> =>
    call(
      'POST',
      `/tyk/v1/${kind.plural}${at`/${id}/rollback`}`,
      { revision: chosen?.revision },
      present ? ifStill(revision) : {},
    );

  function offer(version: Version): VNode {
    if (!version.document) return <Badge tone="bad">Deleted</Badge>;
    if (version.revision === revision) return <Badge tone="good">Live</Badge>;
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
          Time: ({ updated_at }) => moment(updated_at),
          By: ({ actor }) => actor,
          Version: offer,
        }}
      />
      {chosen?.document && (
        <ReviewDialog
          title={`From the present version to revision ${chosen.revision}`}
          action="Roll back"
          before={present}
          after={chosen.document}
          save={mayWrite ? rollBack : undefined}
          onSaved={onSaved}
          onClose={() => setChosen(undefined)}
        />
      )}
    </Card>
  );
}
