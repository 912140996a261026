import type { VNode } from 'preact';
import type { Document } from '../lib/document.ts';
import { linkTo } from '../lib/search.ts';
import { pluginListsIn } from './plugin-lists.ts';

export function PluginLinks({ of }: { of: Document }): VNode | null {
  const names = [...new Set(pluginListsIn(of).flatMap((list) => list.names))];
  if (names.length === 0) return null;
  return (
    <p class="row links">
      <span class="muted">Plugins:</span>
      {names.map((id) =>
        // Only a node knows the value of a variable.
        id.includes('${') ? (
          <code key={id}>{id}</code>
        ) : (
          <a key={id} href={linkTo({ kind: 'plugin', id })}>
            {id}
          </a>
        ),
      )}
    </p>
  );
}
