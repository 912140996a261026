import type { Version } from '@conclave/admin/views';
import type { ComponentType, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at } from '../lib/api.ts';
import { useLoad } from '../lib/load.ts';
import { Button } from '../ui/button.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { Heading } from '../ui/layout.tsx';
import { When } from '../ui/marks.tsx';
import { Await, Notice } from '../ui/states.tsx';
import { DeleteDialog } from './delete-dialog.tsx';
import { DeleteOrRestore } from './delete-or-restore.tsx';
import { DependentsPanel, type Subject } from './dependents.tsx';
import { DRAFT_FORM, type Draft, discardDraft, draftOf, latestKnown, linkToDraft, useDrafts } from './drafts.ts';
import { EditorPanel } from './editor-panel.tsx';
import { HistoryPanel, type HistoryProps, RollBackDialog } from './history-panel.tsx';
import { authorOf, historyPathOf, type Kind, nameIn } from './kinds.ts';
import { PluginLinks } from './plugin-links.tsx';
import { hasForm, SettingsPanel } from './settings-panel.tsx';

export interface PanelProps extends HistoryProps {
  readonly kind: Kind;
  /** The unsaved changes, or else the present version. */
  readonly draft: Draft;
}

interface Tab {
  readonly name: string;
  readonly title: string;
  readonly Panel: ComponentType<PanelProps>;
}

export interface DefinitionPageProps extends Subject {
  readonly tab: string | undefined;
  /** Tabs in addition to those that every definition has. */
  readonly tabs: readonly Tab[];
}

function Deleted(props: HistoryProps & Subject): VNode {
  const { kind, id, versions } = props;
  const last = versions.find(({ document }) => document);
  return (
    <>
      <Notice tone="warn">
        This {kind.noun} has been deleted.{!last && ' Its history is gone, so it cannot be restored.'}
      </Notice>
      <HistoryPanel {...props} />
      <DependentsPanel kind={kind} id={id} />
    </>
  );
}

function Unsaved({ kind, id, base, text, latest, tab }: Draft & { latest: Version; tab: string | undefined }): VNode {
  const [isAsking, setIsAsking] = useState(false);
  return (
    <Notice tone="warn">
      <span>
        You have unsaved changes, which are not live.
        {latest.revision !== base.revision &&
          ` They began at revision ${base.revision}, which is no longer the latest.`}
      </span>
      <span class="row end">
        <Button onClick={() => setIsAsking(true)}>Discard</Button>
        {['settings', 'editor', 'json'].includes(tab ?? 'settings') ? (
          <button type="submit" form={DRAFT_FORM}>
            Review and save
          </button>
        ) : (
          <a class="button" href={linkToDraft({ kind, id, text })}>
            Go to them
          </a>
        )}
      </span>
      {isAsking && (
        <FormDialog
          title="Discard your changes?"
          action="Discard changes"
          isDanger
          onSubmit={() => discardDraft(kind, id)}
          onClose={() => setIsAsking(false)}
        />
      )}
    </Notice>
  );
}

function Tabs({ tab, tabs: own, ...props }: DefinitionPageProps & PanelProps): VNode {
  const { kind, id, draft } = props;
  const tabs: readonly Tab[] = [
    ...(hasForm(kind, draft.base) ? [{ name: 'settings', title: 'Settings', Panel: SettingsPanel }] : []),
    { name: 'editor', title: 'Editor', Panel: EditorPanel },
    { name: 'history', title: 'History', Panel: HistoryPanel },
    { name: 'dependents', title: 'Used by', Panel: DependentsPanel },
    ...own,
  ];
  const current = tabs.find(({ name }) => name === (tab === 'json' ? 'editor' : tab)) ?? (tabs[0] as Tab);
  return (
    <>
      <nav class="tabs" aria-label={`Views of this ${kind.noun}`}>
        {tabs.map(({ name, title }) => (
          <a key={name} href={kind.home + at`/${id}/${name}`} aria-current={name === current.name ? 'page' : undefined}>
            {title}
          </a>
        ))}
      </nav>
      <current.Panel {...props} />
    </>
  );
}

export function DefinitionPage(props: DefinitionPageProps): VNode {
  const { kind, id } = props;
  const history = useLoad<{ items: Version[] }>(historyPathOf(kind, id));
  const [dialog, setDialog] = useState<'delete' | Version>();
  useDrafts();
  const unsaved = draftOf(kind, id);
  const versions = history.data?.items ?? [];
  const [latest] = versions;
  const known = latest && latestKnown(kind, id, latest);
  const last = versions.find(({ document }) => document);
  const close = (): void => setDialog(undefined);
  const note = latest && (
    <>
      <code>{id}</code> · revision {latest.revision}, <When time={latest.updated_at} /> by {authorOf(latest)}
    </>
  );

  function body(base: Version): VNode {
    if (!base.document && !unsaved) return <Deleted kind={kind} id={id} versions={versions} />;
    return <Tabs {...props} versions={versions} draft={unsaved ?? { kind, id, base, document: base.document ?? {} }} />;
  }

  return (
    <>
      <Heading title={nameIn(last?.document) || id} note={note}>
        {kind.name === 'api' && (
          <a class="button" href={at`#/traffic?api=${id}`}>
            Its traffic
          </a>
        )}
        <DeleteOrRestore versions={versions} onPick={setDialog} />
      </Heading>
      {latest?.document && <PluginLinks of={latest.document} />}
      <Await on={history}>{() => known && body(known)}</Await>
      <div class="unsaved">{unsaved && known && <Unsaved {...unsaved} latest={known} tab={props.tab} />}</div>
      {dialog === 'delete' && latest && <DeleteDialog kind={kind} id={id} latest={latest} onClose={close} />}
      {typeof dialog === 'object' && (
        <RollBackDialog kind={kind} id={id} versions={versions} to={dialog} onClose={close} />
      )}
    </>
  );
}
