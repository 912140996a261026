// Unsaved changes to definitions. They last as long as the browser's tab, through any navigation and sign-in. They are
// kept in memory only, since a definition may hold a secret.

import type { Version } from '@conclave/admin/views';
import { at } from '../lib/api.ts';
import { type Document, isSame } from '../lib/document.ts';
import { SharedState, useShared } from '../lib/shared-state.ts';
import type { Kind } from './kinds.ts';

export interface Draft {
  readonly kind: Kind;
  readonly id: string;
  /** The version that the changes were made to. */
  readonly base: Version;
  /** Undefined while `text` cannot be read. */
  readonly document: Document | undefined;
  /** What the editor holds, unless the form made the last change. */
  readonly text?: string;
  /** What was sent for saving. If the history has one of these, that version is the user's own. */
  readonly sent?: readonly Document[];
}

/** The id of the form that reviews the draft, in the tabs that have one. */
export const DRAFT_FORM = 'draft-form';

const drafts = new SharedState<readonly Draft[]>([]);

export const useDrafts = (): readonly Draft[] => useShared(drafts);

export const draftOf = (kind: Kind, id: string): Draft | undefined =>
  drafts.value.find((each) => each.kind === kind && each.id === id);

/** The tab in which the draft was last changed. */
export const linkToDraft = ({ kind, id, text }: Pick<Draft, 'kind' | 'id' | 'text'>): string =>
  kind.home + at`/${id}/${text === undefined ? 'settings' : 'editor'}`;

export function discardDraft(kind: Kind, id: string): void {
  drafts.value = drafts.value.filter((each) => each !== draftOf(kind, id));
}

export function keepDraft(draft: Draft): void {
  const others = drafts.value.filter((each) => each !== draftOf(draft.kind, draft.id));
  const isChanged = !draft.document || !isSame(draft.document, draft.base.document);
  drafts.value = isChanged ? [...others, draft] : others;
}

let lastSaved: { kind: Kind; id: string; version: Version } | undefined;

/** Ends a draft that was stored. Further changes begin from it, even before the history is read again. */
export function markSaved({ kind, id, base, document }: Draft & { document: Document }, revision?: number): void {
  lastSaved = revision ? { kind, id, version: { ...base, revision, document } } : undefined;
  discardDraft(kind, id);
}

/** The version to make changes to: `read`, unless this tab has saved a later one. */
export function latestKnown(kind: Kind, id: string, read: Version): Version {
  if (lastSaved?.kind !== kind || lastSaved.id !== id) return read;
  if (lastSaved.version.revision > read.revision) return lastSaved.version;
  lastSaved = undefined;
  return read;
}
