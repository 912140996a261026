import { acceptCompletion, autocompletion, type CompletionSource } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { json } from '@codemirror/lang-json';
import { yaml } from '@codemirror/lang-yaml';
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { type Diagnostic, linter, lintGutter, lintKeymap } from '@codemirror/lint';
import { Compartment, EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, type ViewUpdate } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { type Schema, suggest } from './completion.ts';
import { type Checker, type Problem, problemsIn } from './problems.ts';
import { isJsonText } from './text.ts';

export interface EditorOptions {
  readonly text: string;
  readonly isReadOnly: boolean;
  readonly check: Checker;
  /** The `kind` of our own format, for completion. */
  readonly kind: string;
  loadSchema(): Promise<Schema>;
  /** Not called for a change with the user event `replace`. */
  onChange(text: string): void;
  onProblems(problems: readonly Problem[]): void;
}

const PAUSE_MS = 400;

const colours = HighlightStyle.define([
  { tag: [tags.propertyName, tags.definition(tags.propertyName)], color: 'var(--accent)' },
  { tag: tags.string, color: 'var(--good)' },
  { tag: [tags.number, tags.bool, tags.null], color: 'var(--warn)' },
]);

const theme = EditorView.theme({
  '&': { minHeight: '240px', maxHeight: '58vh', fontSize: '13px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.6', flexGrow: 1 },
  '.cm-content': { caretColor: 'var(--text)' },
  '.cm-gutters': { background: 'var(--sunken)', color: 'var(--muted)', border: 'none' },
  // CodeMirror's default marks are `data:` images, which the content security policy forbids.
  '.cm-lintRange-error': { backgroundImage: 'none', textDecoration: 'underline wavy var(--bad)' },
  '.cm-lint-marker-error': { content: 'normal', borderRadius: '50%', background: 'var(--bad)', scale: '0.6' },
  '.cm-lintRange-warning': { backgroundImage: 'none', textDecoration: 'underline wavy var(--warn)' },
  '.cm-lint-marker-warning': { content: 'normal', borderRadius: '50%', background: 'var(--warn)', scale: '0.6' },
  '.cm-tooltip-autocomplete ul li[aria-selected]': { background: '#4553dd', color: '#fff' },
  '.cm-tooltip, .cm-panels': { background: 'var(--surface)', color: 'var(--text)', borderColor: 'var(--line)' },
});

/** Typing over coloured text, a browser would keep the colour in an inline style, which the policy forbids. */
const plainReplacing = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== 'insertText' || data === null || view.state.selection.main.empty || view.state.readOnly)
      return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
    return true;
  },
});

function completing({ kind, loadSchema }: EditorOptions): CompletionSource {
  let schema: Schema | undefined;
  return async ({ state, pos, explicit }) => {
    const text = state.doc.toString();
    if (isJsonText(text) || !(explicit || /\w/.test(text[pos - 1] ?? ''))) return null;
    schema ??= await loadSchema().catch(() => undefined);
    return schema ? { ...suggest(schema, kind, text, pos), validFor: /^[\w$]*$/ } : null;
  };
}

export function openEditor(host: HTMLElement, options: EditorOptions): EditorView {
  async function lint(view: EditorView): Promise<Diagnostic[]> {
    const { doc } = view.state;
    // A gateway that does not respond is reported when the draft is saved.
    const problems = await problemsIn(doc.toString(), options.check).catch(() => []);
    if (view.state.doc === doc) options.onProblems(problems);
    return problems;
  }
  const language = new Compartment();
  const languages = { json: json(), yaml: yaml() };
  const languageOf = (text: string) => languages[isJsonText(text) ? 'json' : 'yaml'];
  function follow({ docChanged, state, view, transactions }: ViewUpdate): void {
    if (!docChanged) return;
    const text = state.doc.toString();
    if (language.get(state) !== languageOf(text)) view.dispatch({ effects: language.reconfigure(languageOf(text)) });
    if (!transactions.some((each) => each.isUserEvent('replace'))) options.onChange(text);
  }
  // In a shadow root CodeMirror adopts its style sheets. Elsewhere it adds inline styles, which the content security
  // policy forbids.
  const root = host.shadowRoot ?? host.attachShadow({ mode: 'open' });
  return new EditorView({
    root,
    parent: root,
    doc: options.text,
    extensions: [
      lineNumbers(),
      history(),
      language.of(languageOf(options.text)),
      autocompletion({ override: [completing(options)], icons: false }),
      indentOnInput(),
      bracketMatching(),
      syntaxHighlighting(colours),
      keymap.of([{ key: 'Tab', run: acceptCompletion }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      theme,
      plainReplacing,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Definition', tabindex: '0' }),
      EditorView.updateListener.of(follow),
      options.isReadOnly ? EditorState.readOnly.of(true) : [linter(lint, { delay: PAUSE_MS }), lintGutter()],
    ],
  });
}
