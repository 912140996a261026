import type { Version } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { hasCode } from '../lib/api.ts';
import { moment } from '../lib/format.ts';
import { goTo } from '../lib/hash-route.ts';
import { reloadAll } from '../lib/load.ts';
import { FormDialog } from '../ui/dialog.tsx';
import type { Parent } from '../ui/layout.tsx';
import { Await, showToast } from '../ui/states.tsx';
import { DependentList, type Subject, useDependents } from './dependents.tsx';
import { discardDraft } from './drafts.ts';
import { authorOf, historyOf, removeDefinition, type StoredKind } from './kinds.ts';

const EFFECTS = {
  api: 'Every node stops serving it at once.',
  plan: 'Keys that hold it are rejected at once, on every node.',
};

const SECTIONS = { api: 'APIs', plan: 'Plans', plugin: 'Plugins' };

interface DeletionProps extends Parent {
  readonly kind: StoredKind;
  readonly id: string;
  readonly latest: Version;
  readonly isWaiting?: boolean;
  onDeleted?(): void;
  onClose(): void;
}

/** `children` say what the deletion would do. */
export function ConfirmDeletion({ kind, id, latest, isWaiting, onDeleted, onClose, children }: DeletionProps): VNode {
  const [base, setBase] = useState(latest);

  async function submit(): Promise<void> {
    try {
      showToast(
        `Deleted. You can restore it under ${SECTIONS[kind.name]}, Show: Deleted`,
        await removeDefinition(kind, id, base),
      );
    } catch (error) {
      if (!hasCode(error, 'stale_write', `${kind.name}_not_found`)) throw error;
      const [now = base] = await historyOf(kind, id);
      if (!now.document) {
        showToast(`It had been deleted already, by ${authorOf(now)}`);
        return goTo(kind.home);
      }
      setBase(now);
      reloadAll();
      throw new Error(
        `It was not deleted, since ${authorOf(now)} changed it at ${moment(now.updated_at)}. Confirm once more to delete it anyway`,
      );
    }
    onDeleted?.();
    goTo(kind.home);
  }

  return (
    <FormDialog
      title={`Delete this ${kind.noun}?`}
      action={`Delete ${kind.noun}`}
      isDanger
      isWaiting={isWaiting}
      onSubmit={submit}
      onClose={onClose}
    >
      {children}
      <p class="muted">Its history stays, so it can be restored.</p>
    </FormDialog>
  );
}

export function DeleteDialog(props: Subject & { latest: Version; onClose(): void }): VNode {
  const { kind, id } = props;
  const dependents = useDependents({ kind, id });
  return (
    <ConfirmDeletion
      {...props}
      isWaiting={!dependents.data && !dependents.error}
      onDeleted={() => discardDraft(kind, id)}
    >
      <p>{EFFECTS[kind.name]}</p>
      <Await on={dependents}>{(found) => <DependentList kind={kind} id={id} dependents={found} />}</Await>
    </ConfirmDeletion>
  );
}
