import type { Version } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { hasCode } from '../lib/api.ts';
import { moment } from '../lib/format.ts';
import { goTo } from '../lib/hash-route.ts';
import { reloadAll } from '../lib/load.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { Await, showToast } from '../ui/states.tsx';
import { DependentList, type Subject, useDependents } from './dependents.tsx';
import { discardDraft } from './drafts.ts';
import { authorOf, historyOf, removeDefinition } from './kinds.ts';

const EFFECTS = {
  api: 'Every node stops serving it at once.',
  plan: 'Keys that hold it are rejected at once, on every node.',
};

export function DeleteDialog({ kind, id, latest, onClose }: Subject & { latest: Version; onClose(): void }): VNode {
  const [base, setBase] = useState(latest);
  const dependents = useDependents({ kind, id });

  async function submit(): Promise<void> {
    try {
      showToast(
        `Deleted. You can restore it under ${kind.name === 'api' ? 'APIs' : 'Plans'}, Show: Deleted`,
        await removeDefinition(kind, id, base),
      );
    } catch (error) {
      if (!hasCode(error, 'stale_write', 'api_not_found', 'plan_not_found')) throw error;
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
    discardDraft(kind, id);
    goTo(kind.home);
  }

  return (
    <FormDialog
      title={`Delete this ${kind.noun}?`}
      action={`Delete ${kind.noun}`}
      isDanger
      isWaiting={!dependents.data && !dependents.error}
      onSubmit={submit}
      onClose={onClose}
    >
      <p>{EFFECTS[kind.name]}</p>
      <Await on={dependents}>{(found) => <DependentList kind={kind} id={id} dependents={found} />}</Await>
      <p class="muted">Its history stays, so it can be restored.</p>
    </FormDialog>
  );
}
