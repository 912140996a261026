import type { Version } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at, call } from '../lib/api.ts';
import { goTo } from '../lib/hash-route.ts';
import { useLoad } from '../lib/load.ts';
import { useRole } from '../lib/session.ts';
import { Button } from '../ui/button.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { Heading } from '../ui/layout.tsx';
import { When } from '../ui/marks.tsx';
import { Await, Notice, showToast } from '../ui/states.tsx';
import { HistoryPanel } from './history-panel.tsx';
import { JsonPanel } from './json-panel.tsx';
import { type Document, historyPathOf, ifStill, isOwn, type Kind, pathOf } from './kinds.ts';

export interface PanelProps {
  readonly kind: Kind;
  readonly id: string;
  readonly document: Document;
  readonly revision: number;
  /** The newest first. */
  readonly versions: readonly Version[];
  onSaved(): void;
}

interface Tab {
  readonly name: string;
  readonly title: string;
  Panel(props: PanelProps): VNode;
}

export interface DefinitionPageProps {
  readonly kind: Kind;
  readonly id: string;
  readonly tab: string | undefined;
  readonly Settings: Tab['Panel'];
  /** Tabs in addition to those that every definition has. */
  readonly tabs: readonly Tab[];
}

function nameIn(document: Document | null | undefined): string | undefined {
  const name = document?.name ?? (document?.info as Document | undefined)?.title;
  return typeof name === 'string' ? name : undefined;
}

export function DefinitionPage({ kind, id, tab, Settings, tabs: own }: DefinitionPageProps): VNode {
  const history = useLoad<{ items: Version[] }>(historyPathOf(kind, id));
  const [isDeleting, setIsDeleting] = useState(false);
  const mayWrite = useRole('admin');
  const versions = history.data?.items ?? [];
  const [latest] = versions;
  const hasForm = !(latest?.document && isOwn(kind, latest.document));
  const tabs: readonly Tab[] = [
    ...(hasForm ? [{ name: 'settings', title: 'Settings', Panel: Settings }] : []),
    { name: 'json', title: 'JSON', Panel: JsonPanel },
    { name: 'history', title: 'History', Panel: HistoryPanel },
    ...own,
  ];
  const current = tabs.find(({ name }) => name === tab) ?? (tabs[0] as Tab);
  const note = latest && (
    <>
      <code>{id}</code> · revision {latest.revision}, <When time={latest.updated_at} /> by {latest.actor}
    </>
  );

  async function remove(): Promise<void> {
    const { document, revision } = latest as Version;
    showToast('Deleted', await call('DELETE', pathOf(kind, id, document ?? {}), undefined, ifStill(revision)));
    goTo(kind.home);
  }

  function body({ document, revision }: Version): VNode {
    const common = { kind, id, revision, versions, onSaved: history.reload };
    if (!document)
      return (
        <>
          <Notice tone="warn">This {kind.noun} has been deleted. You can bring back an earlier version.</Notice>
          <HistoryPanel key={revision} {...common} />
        </>
      );
    return (
      <>
        <nav class="tabs" aria-label={`Views of this ${kind.noun}`}>
          {tabs.map(({ name, title }) => (
            <a
              key={name}
              href={kind.home + at`/${id}/${name}`}
              aria-current={name === current.name ? 'page' : undefined}
            >
              {title}
            </a>
          ))}
        </nav>
        <current.Panel key={revision} {...common} document={document} />
      </>
    );
  }

  return (
    <>
      <Heading title={nameIn(latest?.document) || id} note={note}>
        {mayWrite && latest?.document && <Button onClick={() => setIsDeleting(true)}>Delete</Button>}
      </Heading>
      <Await on={history}>{() => latest && body(latest)}</Await>
      {isDeleting && (
        <FormDialog
          title={`Delete this ${kind.noun}?`}
          action={`Delete ${kind.noun}`}
          isDanger
          onSubmit={remove}
          onClose={() => setIsDeleting(false)}
        >
          <p>
            Requests that depend on it are refused at once, on every node. Its history stays, at this page's address.
          </p>
        </FormDialog>
      )}
    </>
  );
}
