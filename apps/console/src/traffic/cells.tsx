import type { VNode } from 'preact';
import { count, share } from '../lib/format.ts';
import { hashWith, useHashRoute } from '../lib/hash-route.ts';
import { withNote } from '../ui/table.tsx';

/** The length of each ranking that the page asks for. */
export const RANKED = 25;

export const counted = (part: number, whole: number): VNode =>
  part === 0 ? <span class="muted">0</span> : withNote(count(part), share(part, whole));

/** Narrows the page to one row. A link, so that Back widens it again. */
export function Narrow({ by, value, name }: { by: string; value: string; name?: string | null }): VNode {
  if (useHashRoute().query[by] === value) return <span class="muted">Applied</span>;
  return (
    <a class="narrow" href={hashWith({ [by]: value })} aria-label={`Only this: ${name || value}`}>
      Only this
    </a>
  );
}

export const cutNote = (rows: readonly unknown[]): VNode | false =>
  rows.length === RANKED && <small>The {RANKED} with the most requests</small>;
