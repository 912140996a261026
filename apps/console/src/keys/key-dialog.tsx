import type { Key } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at, hasCode } from '../lib/api.ts';
import { useLoad } from '../lib/load.ts';
import { Actions } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Await } from '../ui/states.tsx';
import { EditKeyDialog } from './edit-key.tsx';
import { RotateDialog, type STATUS_ACTIONS, StatusDialog } from './key-actions.tsx';
import { KeyFacts, type Reach } from './key-facts.tsx';

type Action = 'Edit' | 'Rotate' | keyof typeof STATUS_ACTIONS;

/** Only what the gateway would allow. */
function actionsOf({ status, replaced_by, disabled_by, awaits_link }: Key, isOperator: boolean): Action[] {
  if (status === 'revoked') return [];
  const offers: Record<Action, boolean> = {
    Edit: true,
    Rotate: status !== 'disabled' && !replaced_by && !awaits_link,
    Disable: status === 'active',
    'Take over': isOperator && disabled_by === 'owner',
    Enable: status === 'disabled' && (isOperator || disabled_by === 'owner'),
    Revoke: true,
  };
  return (Object.keys(offers) as Action[]).filter((action) => offers[action]);
}

export interface KeyDialogProps {
  readonly base: string;
  readonly id: string;
  readonly reach: Reach;
  readonly mayManage: boolean;
  /** Shown where no native key has the id. */
  readonly otherwise?: VNode;
  onClose(): void;
}

/** Reads the key afresh, since the list may have been open for hours. */
export function KeyDialog({ base, id, reach, mayManage, otherwise, onClose }: KeyDialogProps): VNode | null {
  const path = base + at`/${id}`;
  const loaded = useLoad<Key>(path);
  const [action, setAction] = useState<Action>();
  const { data: key, error } = loaded;
  const isOperator = reach !== 'portal';
  if (otherwise && hasCode(error, 'key_not_found')) return otherwise;
  if (!key && !error) return null;
  if (key && action) {
    const props = { base, path, apiKey: key, isOperator, onClose };
    if (action === 'Edit') return <EditKeyDialog {...props} />;
    return action === 'Rotate' ? <RotateDialog {...props} /> : <StatusDialog {...props} action={action} />;
  }
  return (
    <Dialog title={key?.name ?? 'Key'} onClose={onClose}>
      <Await on={loaded}>
        {(apiKey) => (
          <>
            <KeyFacts apiKey={apiKey} reach={reach} />
            <Actions names={mayManage ? actionsOf(apiKey, isOperator) : []} onPick={setAction} />
          </>
        )}
      </Await>
    </Dialog>
  );
}
