import type { Version } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { at } from '../lib/api.ts';
import { type Document, isSame } from '../lib/document.ts';
import { useRole } from '../lib/session.ts';
import { Field } from '../ui/field.tsx';
import { Form } from '../ui/form.tsx';
import { Card } from '../ui/layout.tsx';
import { Notice } from '../ui/states.tsx';
import type { PanelProps } from './definition-page.tsx';
import { DRAFT_FORM, keepDraft } from './drafts.ts';
import { ApiFields } from './forms/api-fields.tsx';
import { bindingsOf } from './forms/fields.ts';
import { PlanFields } from './forms/plan-fields.tsx';
import { TYK_API, TYK_POLICY, writeView } from './forms/tyk-views.ts';
import type { Kind } from './kinds.ts';
import { useReview } from './review.tsx';

export const FORMS = {
  api: { Fields: ApiFields, tyk: TYK_API },
  plan: { Fields: PlanFields, tyk: TYK_POLICY },
};

/** A box or a number cannot show a variable. */
const NOT_TEXT = ['shared', 'keep_path', 'active', 'pooled', 'max_keys', 'suspended'];
const fitsOwnForm = (document: Document): boolean => NOT_TEXT.every((name) => typeof document[name] !== 'string');

/** A form keeps what it does not show of our own format, and says so. Tyk's fields change each other's meaning. */
export const hasForm = (kind: Kind, { format, document }: Version): boolean =>
  (format === 'tyk' ? FORMS[kind.name].tyk.isWhole : fitsOwnForm)(document ?? {});

export function SettingsPanel({ kind, id, draft }: PanelProps): VNode {
  const [review, dialog] = useReview();
  const mayWrite = useRole('admin');
  const { Fields, tyk } = FORMS[kind.name];
  const { document } = draft;
  const isTyk = document?.kind === undefined && (draft.base.format === 'tyk' || !document?.upstream);
  /** What was last typed, which Tyk's format may be unable to hold, as a limit of 0. */
  const typed = useRef<{ of: Document; shown: Document }>(undefined);
  if (!document || !(isTyk ? tyk.isWhole : fitsOwnForm)(document))
    return (
      <Notice tone="plain">
        <span>
          The form cannot show your changes. <a href={kind.home + at`/${id}/editor`}>Go on in the editor.</a>
        </span>
      </Notice>
    );

  function change(next: Document): void {
    const stored = isTyk ? writeView(tyk, document as Document, next) : next;
    typed.current = { of: stored, shown: next };
    keepDraft({ ...draft, document: stored, text: undefined });
  }
  const fields = !isTyk
    ? document
    : typed.current && isSame(typed.current.of, document)
      ? typed.current.shown
      : tyk.read(document);

  return (
    <Card padded>
      <Form
        id={DRAFT_FORM}
        action="Review changes"
        isReadOnly={!mayWrite}
        onSubmit={() => review({ ...draft, document })}
      >
        {isTyk && <Notice tone="plain">This {kind.noun} is in Tyk's format, and stays in it.</Notice>}
        <Field {...bindingsOf(fields, change).text('name')} label="Name" placeholder={id} />
        <Fields document={fields} isTyk={isTyk} onChange={change} />
      </Form>
      {dialog}
    </Card>
  );
}
