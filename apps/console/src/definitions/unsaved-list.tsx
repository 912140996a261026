import type { VNode } from 'preact';
import { useHashRoute } from '../lib/hash-route.ts';
import { useLeaveGuard } from '../lib/leaving.ts';
import { Notice } from '../ui/states.tsx';
import { linkToDraft, useDrafts } from './drafts.ts';
import { nameIn } from './kinds.ts';

/** Reminds of the drafts whose page is not open. */
export function UnsavedList(): VNode | null {
  const [section, shown] = useHashRoute().segments;
  const drafts = useDrafts();
  useLeaveGuard(drafts.length > 0, 'tab');
  const others = drafts.filter(({ kind, id }) => kind.home !== `#/${section}` || id !== shown);
  if (others.length === 0) return null;
  return (
    <Notice tone="plain">
      <span class="row">
        You have unsaved changes to:
        {others.map(({ kind, id, base, text }) => (
          <a key={`${kind.name} ${id}`} href={linkToDraft({ kind, id, text })}>
            the {kind.noun} {nameIn(base.document) || id}
          </a>
        ))}
      </span>
    </Notice>
  );
}
