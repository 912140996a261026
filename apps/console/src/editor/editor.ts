import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { json } from '@codemirror/lang-json';
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { type Diagnostic, linter, lintGutter, lintKeymap } from '@codemirror/lint';
import { EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { type Problem, problemsIn, type Validator } from './problems.ts';

export { problemsIn };

export interface EditorOptions {
  readonly text: string;
  readonly isReadOnly: boolean;
  readonly validate: Validator;
  onChange(text: string): void;
  onProblems(problems: readonly Problem[]): void;
}

const PAUSE_MS = 400;

const colours = HighlightStyle.define([
  { tag: tags.propertyName, color: 'var(--accent)' },
  { tag: tags.string, color: 'var(--good)' },
  { tag: [tags.number, tags.bool, tags.null], color: 'var(--warn)' },
]);

const theme = EditorView.theme({
  '&': { maxHeight: '58vh', fontSize: '13px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.6' },
  '.cm-content': { caretColor: 'var(--text)' },
  '.cm-gutters': { background: 'var(--sunken)', color: 'var(--muted)', border: 'none' },
  // CodeMirror's default marks are `data:` images, which the content security policy forbids.
  '.cm-lintRange-error': { backgroundImage: 'none', textDecoration: 'underline wavy var(--bad)' },
  '.cm-lint-marker-error': { content: 'normal', borderRadius: '50%', background: 'var(--bad)', scale: '0.6' },
  '.cm-tooltip, .cm-panels': { background: 'var(--surface)', color: 'var(--text)', borderColor: 'var(--line)' },
});

export function openEditor(host: HTMLElement, options: EditorOptions): EditorView {
  async function lint(view: EditorView): Promise<Diagnostic[]> {
    const { doc } = view.state;
    // A gateway that does not respond is reported when the draft is saved.
    const problems = await problemsIn(doc.toString(), options.validate).catch(() => []);
    if (view.state.doc === doc) options.onProblems(problems);
    return problems.map((problem) => ({ ...problem, severity: 'error' }));
  }
  // In a shadow root CodeMirror adopts its style sheets. Elsewhere it adds inline styles, which the content security
  // policy forbids.
  const root = host.attachShadow({ mode: 'open' });
  return new EditorView({
    root,
    parent: root,
    doc: options.text,
    extensions: [
      lineNumbers(),
      history(),
      json(),
      indentOnInput(),
      bracketMatching(),
      syntaxHighlighting(colours),
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      theme,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Definition', tabindex: '0' }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && options.onChange(state.doc.toString())),
      options.isReadOnly ? EditorState.readOnly.of(true) : [linter(lint, { delay: PAUSE_MS }), lintGutter()],
    ],
  });
}
