import type { Dependents } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { at, call, hasCode } from '../lib/api.ts';
import type { Document } from '../lib/document.ts';
import { FieldError } from '../lib/field-errors.ts';
import { plural, slug } from '../lib/format.ts';
import { goTo } from '../lib/hash-route.ts';
import { reloadAll } from '../lib/load.ts';
import type { Fields } from '../ui/form.tsx';
import { CreateDialog } from '../ui/list-page.tsx';
import { showToast } from '../ui/states.tsx';
import { API, historyOf, type Kind, PLAN, pathOf, put } from './kinds.ts';
import { FORMS } from './settings-panel.tsx';

interface NewProps {
  readonly staysOnPage?: boolean;
  onClose(): void;
}

/** Keys and plans name a definition by its id alone, so those of a deleted one would get the new one. */
async function heirsOf(kind: Kind, id: string): Promise<string | undefined> {
  const [latest] = await historyOf(kind, id).catch((error) =>
    hasCode(error, 'api_not_found', 'policy_not_found') ? [] : Promise.reject(error),
  );
  if (!latest || latest.document) return undefined;
  const { keys, tyk_keys, tenants, plans } = await call<Dependents>('GET', `${pathOf(kind, id)}/dependents`);
  const counts = { key: keys.count + tyk_keys.count, tenant: kind === PLAN ? tenants.count : 0, plan: plans.count };
  return (
    Object.entries(counts)
      .flatMap(([noun, count]) => (count > 0 ? plural(count, noun) : []))
      .join(', ') || undefined
  );
}

function NewDefinitionDialog({ kind, start, staysOnPage, onClose }: NewProps & { kind: Kind; start: Document }): VNode {
  const [document, setDocument] = useState(start);
  const Form = FORMS[kind.name].Fields;
  const warnedOf = useRef<string>(undefined);
  async function add(id: string, fields: Fields): Promise<void> {
    const heirs = warnedOf.current !== id && (await heirsOf(kind, id));
    warnedOf.current = id;
    if (heirs)
      throw new FieldError(
        'id',
        `A deleted ${kind.noun} had this id, and what depended on it may get the new one: ${heirs}. Choose another id, or confirm once more`,
      );
    const needsPath = kind === API && !document.path && !document.host;
    const segment = /^[\p{L}\p{N}_~-][\p{L}\p{N}._~-]*$/u.test(id) ? id : slug(id);
    if (needsPath && !segment) throw new FieldError('path', 'Give it a path, since none can be made from this id');
    const path = needsPath ? { path: at`/${segment}` } : {};
    const written = { kind: kind.name, id, name: fields.text('name'), ...document, ...path };
    showToast(`The ${kind.noun} is live`, await put(kind, id, written));
    onClose();
    reloadAll();
    if (!staysOnPage) goTo(kind.home + at`/${id}`);
  }
  return (
    <CreateDialog noun={kind.noun} onCreate={add} onClose={onClose}>
      <Form document={document} isNew onChange={setDocument} />
    </CreateDialog>
  );
}

/** It starts out shared, since an API that no key may use would only give 403. */
const NEW_API = { host: undefined, path: undefined, tenant: undefined, shared: true };

export const NewApiDialog = (props: NewProps): VNode => <NewDefinitionDialog {...props} kind={API} start={NEW_API} />;

export const NewPlanDialog = (props: NewProps): VNode => <NewDefinitionDialog {...props} kind={PLAN} start={{}} />;
