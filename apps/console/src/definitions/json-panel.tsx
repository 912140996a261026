import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Problem } from '../editor/problems.ts';
import { pretty } from '../lib/format.ts';
import { useUnsavedGuard } from '../lib/hash-route.ts';
import { useRole } from '../lib/session.ts';
import { Form } from '../ui/form.tsx';
import { Card } from '../ui/layout.tsx';
import { Notice } from '../ui/states.tsx';
import type { PanelProps } from './definition-page.tsx';
import { type Document, idIn, isOwn, preview } from './kinds.ts';
import { useReview } from './review.tsx';

/** CodeMirror is most of the console's weight, so it is fetched only for this panel. */
const loadEditor = () => import('../editor/editor.ts');

export function JsonPanel(props: PanelProps): VNode {
  const { kind, id, document } = props;
  const [original] = useState(() => pretty(document));
  const [text, setText] = useState(original);
  const [problems, setProblems] = useState<readonly Problem[]>([]);
  const [isMissing, setIsMissing] = useState(false);
  const [review, dialog] = useReview(props);
  const host = useRef<HTMLDivElement>(null);
  const mayWrite = useRole('admin');
  useUnsavedGuard(text !== original);

  /** The gateway validates the draft, so the editor never disagrees with a save. */
  async function validate(draft: Document): Promise<string | undefined> {
    const written = idIn(kind, draft);
    if (written.id !== id) return `${written.field}: must stay "${id}"`;
    return (await preview(kind, draft)).refusals[0]?.error;
  }

  useEffect(() => {
    const options = { text: original, isReadOnly: !mayWrite, validate, onChange: setText, onProblems: setProblems };
    const opened = loadEditor().then(
      ({ openEditor }) => host.current && openEditor(host.current, options),
      () => setIsMissing(true),
    );
    return () => void opened.then((editor) => editor?.destroy());
  }, []);

  async function submit(): Promise<void> {
    const found = await (await loadEditor()).problemsIn(text, validate);
    setProblems(found);
    if (found.length > 0) throw new Error('Put right what is marked first');
    review(JSON.parse(text));
  }

  return (
    <Card padded>
      {isOwn(kind, document) && (
        <Notice tone="plain">
          This {kind.noun} is in Conclave's own format. The short form cannot show all of it, so it is edited here.
        </Notice>
      )}
      {isMissing && <Notice>The editor could not be loaded. Reload the page.</Notice>}
      <div class="editor" ref={host} />
      <div aria-live="polite">
        {problems.length > 0 && (
          <ul class="notice bad problems" aria-label="Problems">
            {problems.map(({ line, message }) => (
              <li key={`${line} ${message}`}>
                Line {line}: {message}
              </li>
            ))}
          </ul>
        )}
      </div>
      {mayWrite && <Form key={text} action="Review changes" onSubmit={submit} />}
      {dialog}
    </Card>
  );
}
