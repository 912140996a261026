// The last look at a draft before it goes live.

import type { Version } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ApiError, hasCode } from '../lib/api.ts';
import { type Document, isSame } from '../lib/document.ts';
import { moment } from '../lib/format.ts';
import { reloadAll } from '../lib/load.ts';
import type { Written } from '../lib/writes.ts';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { Notice, showToast } from '../ui/states.tsx';
import { Diff } from './diff.tsx';
import { type Draft, draftOf, keepDraft, markSaved } from './drafts.ts';
import { authorOf, historyOf, type Kind, preview, put, warningsIn } from './kinds.ts';
import { merge } from './merge.ts';

type Ready = Draft & { readonly document: Document };

/** The gateway's warnings about a document. Throws what a save would throw. */
export async function warningsAbout(kind: Kind, document: Document): Promise<string[]> {
  const found = await preview(kind, document);
  const [refusal] = found.refusals;
  if (refusal) throw new ApiError(refusal.code, refusal.error);
  return warningsIn(found);
}

function describeChange(latest: Version, clashes: readonly string[] | undefined): string {
  if (latest.document && !clashes)
    return `Nothing was saved, since it was deleted after you began, and ${authorOf(latest)} has made another with its id. Saving again replaces all of that one with yours.`;
  const change = `${latest.document ? `revision ${latest.revision} was saved` : 'it was deleted'} by ${authorOf(latest)} at ${moment(latest.updated_at)}`;
  const outcome = !latest.document
    ? 'Saving again brings it back as you have it.'
    : clashes?.length
      ? `That also changed ${clashes.join(', ')}, which saving again replaces with yours. Its other changes are kept.`
      : 'Its changes are kept, and yours are now shown on top of them.';
  return `Nothing was saved, since ${change}, after you began. ${outcome}`;
}

export function ReviewDialog({
  draft: first,
  warnings,
  onClose,
}: {
  draft: Ready;
  warnings: readonly string[];
  onClose(): void;
}): VNode {
  const [{ draft, notice }, setState] = useState<{ draft: Ready; notice?: string }>({ draft: first });
  const { kind, id } = draft;

  function finish(saved: Ready, { revision, warnings: late = [] }: Written): void {
    markSaved(saved, revision);
    const unseen = late.filter((each) => !warnings.includes(each));
    showToast(revision ? `Saved as revision ${revision}` : 'Saved', { warnings: unseen });
    onClose();
    reloadAll();
  }

  async function save(current: Ready): Promise<void> {
    const { base, document } = current;
    const sent = [...(draftOf(kind, id)?.sent ?? []), document];
    keepDraft({ ...current, sent });
    try {
      finish(current, await put(kind, id, document, base));
    } catch (error) {
      if (!hasCode(error, 'stale_write', 'api_exists', 'plan_exists')) throw error;
      const versions = await historyOf(kind, id);
      const [latest = base] = versions;
      if (latest.revision === base.revision) throw error;
      // An earlier save of this draft went through, though its response was lost.
      if (sent.some((each) => isSame(each, latest.document))) return save({ ...current, base: latest });
      // What has the id now is another definition, into which nothing can be merged.
      const wasDeleted = versions.some((each) => each.revision > base.revision && !each.document);
      const merged =
        latest.document && base.document && !wasDeleted ? merge(base.document, document, latest.document) : undefined;
      const rebased = { kind, id, base: latest, document: merged?.document ?? document };
      keepDraft(rebased);
      setState({ draft: rebased, notice: describeChange(latest, merged?.clashes) });
      reloadAll();
    }
  }

  if (isSame(draft.base.document, draft.document))
    return (
      <Dialog title="Review changes" onClose={onClose}>
        <p>Nothing differs from the present version.</p>
      </Dialog>
    );
  return (
    <FormDialog
      key={draft.base.revision}
      title="Review changes"
      action={warnings.length > 0 ? 'Save anyway' : 'Save'}
      isWide
      onSubmit={() => save(draft)}
      onClose={onClose}
    >
      {notice && <Notice>{notice}</Notice>}
      <Diff before={draft.base.document} after={draft.document} />
      {warnings.length > 0 && (
        <ul class="notice warn problems" aria-label="Warnings">
          {warnings.map((warning) => (
            <li key={warning}>{warning}</li>
          ))}
        </ul>
      )}
    </FormDialog>
  );
}

/** Gives a function that has the gateway check a draft and then opens its review, and the review's dialog. */
export function useReview(): [review: (draft: Ready) => Promise<void>, dialog: VNode | undefined] {
  const [open, setOpen] = useState<{ draft: Ready; warnings: string[] }>();
  const review = async (draft: Ready): Promise<void> =>
    setOpen({ draft, warnings: await warningsAbout(draft.kind, draft.document) });
  return [review, open && <ReviewDialog {...open} onClose={() => setOpen(undefined)} />];
}
