import type { PluginPage as Listed, PluginSummary, Version } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ConfirmDeletion } from '../definitions/delete-dialog.tsx';
import { DeleteOrRestore } from '../definitions/delete-or-restore.tsx';
import { HistoryPanel, RollBackDialog } from '../definitions/history-panel.tsx';
import { authorOf, historyPathOf, PLUGIN } from '../definitions/kinds.ts';
import { byteSize, NOTHING, plural } from '../lib/format.ts';
import { type Loaded, useGet, useLoad } from '../lib/load.ts';
import { Card, Heading, Pairs } from '../ui/layout.tsx';
import { When } from '../ui/marks.tsx';
import { Await, Notice } from '../ui/states.tsx';
import { PluginsOffNotice, UsedBy } from './facts.tsx';

const VERSION_FACTS = {
  Digest: ({ document }: Version) => (document ? <code class="unbroken">{String(document.digest)}</code> : NOTHING),
  Size: ({ document }: Version) => (document ? byteSize(Number(document.bytes)) : NOTHING),
};

/** Only the list says who uses a plugin, and its search also gives others. */
function useListed(id: string): Loaded<Listed> & { readonly plugin: PluginSummary | undefined } {
  const listed = useGet('GET /tyk/v1/plugins', { query: { search: id } });
  return { ...listed, plugin: listed.data?.items.find((each) => each.id === id) };
}

function Present({ id }: { id: string }): VNode {
  const { plugin, ...listed } = useListed(id);
  return (
    <Await on={listed}>
      {({ nodes_without_plugins }) =>
        plugin && (
          <>
            <PluginsOffNotice nodes={nodes_without_plugins} />
            {plugin.problem && <Notice>It cannot run: {plugin.problem}</Notice>}
            <Card padded>
              <Pairs
                pairs={{
                  'Used by': <UsedBy plugin={plugin} />,
                  Size: byteSize(plugin.bytes),
                  Digest: <code>{plugin.digest}</code>,
                }}
              />
              <small>
                To change it, edit its file and run <code>conclave apply DIR</code>. That also replaces a rollback.
              </small>
            </Card>
          </>
        )
      }
    </Await>
  );
}

function DeletePlugin(props: { id: string; latest: Version; onClose(): void }): VNode {
  const { plugin, ...listed } = useListed(props.id);
  return (
    <ConfirmDeletion {...props} kind={PLUGIN} isWaiting={!listed.data && !listed.error}>
      <Await on={listed}>
        {() =>
          plugin?.api_count ? (
            <>
              <p>It cannot be deleted until you take it out of {plural(plugin.api_count, 'API')}:</p>
              <UsedBy plugin={plugin} />
            </>
          ) : (
            <p>No API uses it. If its file stays, the next apply adds it again.</p>
          )
        }
      </Await>
    </ConfirmDeletion>
  );
}

export function PluginPage({ id }: { id: string }): VNode {
  const history = useLoad<{ items: Version[] }>(historyPathOf(PLUGIN, id));
  const [dialog, setDialog] = useState<'delete' | Version>();
  const versions = history.data?.items ?? [];
  const [latest] = versions;
  const last = versions.find(({ document }) => document);
  const close = (): void => setDialog(undefined);
  const note = latest && (
    <>
      Plugin · revision {latest.revision}, <When time={latest.updated_at} /> by {authorOf(latest)}
    </>
  );
  return (
    <>
      <Heading title={id} note={note}>
        <DeleteOrRestore versions={versions} onPick={setDialog} />
      </Heading>
      <Await on={history}>
        {() => (
          <>
            {latest?.document ? (
              <Present id={id} />
            ) : (
              <Notice tone="warn">
                This plugin has been deleted.{!last && ' Its history is gone, so it cannot be restored.'}
              </Notice>
            )}
            <h2>History</h2>
            <HistoryPanel kind={PLUGIN} id={id} versions={versions} facts={VERSION_FACTS} />
          </>
        )}
      </Await>
      {dialog === 'delete' && latest && <DeletePlugin id={id} latest={latest} onClose={close} />}
      {typeof dialog === 'object' && (
        <RollBackDialog kind={PLUGIN} id={id} versions={versions} to={dialog} onClose={close} />
      )}
    </>
  );
}
