import type { EditorView } from '@codemirror/view';
import type { Preview } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { type Findings, type Problem, problemsIn } from '../editor/problems.ts';
import { isYamlFormat, readText, textOf } from '../editor/text.ts';
import { hasCode, request } from '../lib/api.ts';
import { type Document, isSame } from '../lib/document.ts';
import { problemsOf } from '../lib/field-errors.ts';
import { useRole } from '../lib/session.ts';
import { Form } from '../ui/form.tsx';
import { Card } from '../ui/layout.tsx';
import { Notice } from '../ui/states.tsx';
import type { PanelProps } from './definition-page.tsx';
import { DRAFT_FORM, keepDraft } from './drafts.ts';
import { preview, warningsIn } from './kinds.ts';
import { pluginListsIn } from './plugin-lists.ts';
import { useReview } from './review.tsx';
import { hasForm } from './settings-panel.tsx';

/** CodeMirror is most of the console's weight, so it is fetched only for this panel. */
const loadEditor = () => import('../editor/editor.ts');

/** The gateway gives `plugins_disabled` no path, so it is put at each list of plugins. */
function errorsOf({ code, error }: Preview['refusals'][number], document: Document): string[] {
  const lists = code === 'plugins_disabled' ? pluginListsIn(document) : [];
  return lists.length > 0 ? lists.map(({ path }) => `${path}: ${error}`) : problemsOf(error);
}

export function EditorPanel({ kind, id, draft }: PanelProps): VNode {
  const [problems, setProblems] = useState<readonly Problem[]>([]);
  const [isMissing, setIsMissing] = useState(false);
  const [editor, setEditor] = useState<EditorView>();
  const [review, dialog] = useReview();
  const host = useRef<HTMLDivElement>(null);
  const latest = useRef(draft);
  latest.current = draft;
  const mayWrite = useRole('admin');
  const textNow = (): string => latest.current.text ?? textOf(latest.current.document ?? {});

  /** The gateway checks the draft, so the editor never disagrees with a save. */
  async function check(document: Document): Promise<Findings> {
    const keepsId = `${'api_id' in document ? 'api_id' : 'id'}: must stay "${id}"`;
    const found = await preview(kind, document).catch((error: Error) => {
      if (!hasCode(error, 'invalid_request', 'malformed_json')) throw error;
      return error.message.endsWith('it has no id') ? keepsId : error.message;
    });
    if (typeof found === 'string') return { errors: [found], warnings: [] };
    if ([...found.changes, ...found.refusals].some((each) => each.id !== id))
      return { errors: [keepsId], warnings: [] };
    return { errors: found.refusals.flatMap((each) => errorsOf(each, document)), warnings: warningsIn(found) };
  }

  useEffect(() => {
    const options = {
      isReadOnly: !mayWrite,
      check,
      loadSchema: () => request('GET /tyk/v1/schema'),
      kind: kind.name,
      onChange: (text: string) => keepDraft({ ...latest.current, text, document: readText(text).document }),
      onProblems: setProblems,
    };
    const opened = loadEditor().then(
      ({ openEditor }) => host.current && openEditor(host.current, { ...options, text: textNow() }),
      () => setIsMissing(true),
    );
    void opened.then((view) => setEditor(view ?? undefined));
    return () => void opened.then((view) => view?.destroy());
  }, [mayWrite]);

  // A save, a discard or a merge has changed the document under the editor.
  useEffect(() => {
    if (!editor || draft.text !== undefined || isSame(readText(editor.state.doc.toString()).document, draft.document))
      return;
    editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: textNow() }, userEvent: 'replace' });
  }, [editor, draft.document]);

  async function submit(): Promise<void> {
    const found = await problemsIn(editor?.state.doc.toString() ?? textNow(), check);
    setProblems(found);
    const { document } = latest.current;
    if (document && !found.some(({ severity }) => severity === 'error')) await review({ ...latest.current, document });
    else host.current?.parentElement?.querySelector<HTMLElement>('.problems')?.focus();
  }

  const isBad = problems.some(({ severity }) => severity === 'error');
  return (
    <Card padded>
      {!hasForm(kind, draft.base) && (
        <Notice tone="plain">
          This {kind.noun} has settings that the form cannot show. So it is edited only here.
        </Notice>
      )}
      {isMissing && <Notice>The editor could not be loaded. Reload the page.</Notice>}
      <div class="editor" ref={host} />
      {mayWrite && isYamlFormat(draft.base.document ?? {}) && (
        <small>YAML or JSON. Ctrl+Space lists the fields and values that fit.</small>
      )}
      <div aria-live="polite">
        {problems.length > 0 && (
          <ul class={`notice problems ${isBad ? 'bad' : 'warn'}`} aria-label="Problems" tabIndex={-1}>
            {problems.map(({ line, message, severity }) => (
              <li key={`${line} ${message}`}>
                Line {line}: {message}
                {severity === 'warning' && ' (warning)'}
              </li>
            ))}
            {isBad && <li>Put the errors right before you save.</li>}
          </ul>
        )}
      </div>
      {mayWrite && <Form id={DRAFT_FORM} action="Review changes" onSubmit={submit} />}
      {dialog}
    </Card>
  );
}
