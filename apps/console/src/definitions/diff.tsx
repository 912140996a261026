import { structuredPatch } from 'diff';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { textOf } from '../editor/text.ts';
import type { Document } from '../lib/document.ts';

const DIFF_MS = 2000;
const MAX_LINES = 5000;
const TAGS: Readonly<Record<string, 'ins' | 'del' | 'small'>> = { '+': 'ins', '-': 'del', '@': 'small' };

export function Diff({ before, after }: { before: Document | null; after: Document }): VNode {
  const lines = useMemo(() => {
    const patch = structuredPatch('', '', before ? textOf(before) : '', textOf(after), '', '', {
      context: 3,
      timeout: DIFF_MS,
    });
    const all = patch?.hunks.flatMap((hunk) => [`@ line ${hunk.newStart}`, ...hunk.lines]);
    if (!all) return ['@ The two differ too much to be compared'];
    if (all.length === 0) return ['@ Nothing differs'];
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
