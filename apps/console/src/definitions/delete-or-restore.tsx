import type { Version } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useRole } from '../lib/session.ts';
import { Button } from '../ui/button.tsx';

interface Props {
  /** The newest first. */
  readonly versions: readonly Version[];
  /** Gets `delete`, or the version to restore. */
  onPick(choice: 'delete' | Version): void;
}

export function DeleteOrRestore({ versions, onPick }: Props): VNode | null {
  const last = versions.find(({ document }) => document);
  if (!useRole('admin') || !last) return null;
  return last === versions[0] ? (
    <Button key="delete" onClick={() => onPick('delete')}>
      Delete
    </Button>
  ) : (
    <Button key="restore" kind="primary" onClick={() => onPick(last)}>
      Restore
    </Button>
  );
}
