// What the list and a plugin's page both say.
import type { PluginSummary } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { count } from '../lib/format.ts';
import { linkTo } from '../lib/search.ts';
import { Notice } from '../ui/states.tsx';

const MAX_NODES_NAMED = 8;

export function UsedBy({ plugin, max }: { plugin: PluginSummary; max?: number }): VNode {
  const { apis, api_count } = plugin;
  const shown = apis.slice(0, max);
  if (api_count === 0) return <span class="muted">No API</span>;
  return (
    <div class="row links">
      {shown.map((id) => (
        <a key={id} href={linkTo({ kind: 'api', id })}>
          {id}
        </a>
      ))}
      {api_count > shown.length && <span class="muted">and {count(api_count - shown.length)} more</span>}
    </div>
  );
}

export function PluginsOffNotice({ nodes = [] }: { nodes: readonly string[] | undefined }): VNode | null {
  if (nodes.length === 0) return null;
  const more = nodes.length > MAX_NODES_NAMED ? ` and ${count(nodes.length - MAX_NODES_NAMED)} more` : '';
  return (
    <Notice tone="warn">
      <span>
        <strong>
          Plugins are off on {nodes.length === 1 ? 'the node' : 'the nodes'}{' '}
          {nodes.slice(0, MAX_NODES_NAMED).join(', ')}
          {more}.
        </strong>{' '}
        There, a request that needs a plugin gets 503. Set <code>{'plugins: {enabled: true}'}</code> in the config and
        restart, or upgrade a node that is too old for plugins.
      </span>
    </Notice>
  );
}
