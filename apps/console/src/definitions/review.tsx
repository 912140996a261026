import { structuredPatch } from 'diff';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { hasCode } from '../lib/api.ts';
import { pretty } from '../lib/format.ts';
import { markSaved } from '../lib/hash-route.ts';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { showToast } from '../ui/states.tsx';
import type { PanelProps } from './definition-page.tsx';
import { type Document, replace, type Saved } from './kinds.ts';

const DIFF_MS = 2000;
const MAX_LINES = 5000;
const TAGS: Readonly<Record<string, 'ins' | 'del' | 'small'>> = { '+': 'ins', '-': 'del', '@': 'small' };
const STALE =
  'Someone has changed it since you opened it, so nothing was saved. Copy your changes, and reload the page';

function Diff({ before, after }: { before: object | null; after: object }): VNode {
  const lines = useMemo(() => {
    const [old, next] = [before ? `${pretty(before)}\n` : '', `${pretty(after)}\n`];
    const patch = structuredPatch('', '', old, next, '', '', { context: 3, timeout: DIFF_MS });
    const all = patch?.hunks.flatMap((hunk) => [`@ line ${hunk.newStart}`, ...hunk.lines]);
    if (!all) return ['@ The two differ too much to be compared'];
    return all.length > MAX_LINES ? [...all.slice(0, MAX_LINES), `@ and ${all.length - MAX_LINES} more lines`] : all;
  }, [before, after]);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
    <section class="diff" aria-label="Changes" tabIndex={0}>
      {lines.map((line, index) => {
        const Line = TAGS[line.charAt(0)] ?? 'div';
        return <Line key={index}>{line}</Line>;
      })}
    </section>
  );
}

export interface ReviewProps {
  readonly before: object | null;
  readonly after: object;
  readonly title?: string;
  readonly action?: string;
  /** Without `save`, the changes are only shown. */
  save?(): Promise<Saved>;
  onSaved(): void;
  onClose(): void;
}

export function ReviewDialog(props: ReviewProps): VNode {
  const { before, after, title = 'Review changes', action = 'Save', save, onSaved, onClose } = props;
  const isSame = pretty(before) === pretty(after);
  if (isSame || !save)
    return (
      <Dialog title={title} isWide={!isSame} onClose={onClose}>
        {isSame ? <p>Nothing differs from the present version.</p> : <Diff before={before} after={after} />}
      </Dialog>
    );
  const submit = async (): Promise<void> => {
    const saved = await save().catch((error) =>
      Promise.reject(hasCode(error, 'stale_write') ? new Error(STALE) : error),
    );
    markSaved();
    showToast(saved.revision ? `Saved as revision ${saved.revision}` : 'Saved', saved);
    onClose();
    onSaved();
  };
  return (
    <FormDialog title={title} action={action} isWide onSubmit={submit} onClose={onClose}>
      <Diff before={before} after={after} />
    </FormDialog>
  );
}

/** Returns a function that opens the review of a changed definition, and the review's dialog. */
export function useReview(props: PanelProps): [review: (draft: Document) => void, dialog: VNode | undefined] {
  const { kind, document, onSaved } = props;
  const [draft, setDraft] = useState<Document>();
  const dialog = draft && (
    <ReviewDialog
      before={document}
      after={draft}
      save={() => replace(kind, props, draft)}
      onSaved={onSaved}
      onClose={() => setDraft(undefined)}
    />
  );
  return [setDraft, dialog];
}
