import type { IssuedKey, Key, Page } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { call, withQuery } from '../lib/api.ts';
import { Field } from '../ui/field.tsx';
import type { Fields } from '../ui/form.tsx';
import type { Parent } from '../ui/layout.tsx';
import { ExpiryField, expiryIn } from './expiry-field.tsx';
import { IssuingDialog, type IssuingProps } from './issuing.tsx';

export interface NewKeyProps extends Parent, Pick<IssuingProps, 'base' | 'exampleOf' | 'onClose'> {
  /** Reads the request's fields from the inputs among `children`. */
  inputOf(fields: Fields): object;
}

export function NewKeyDialog({ inputOf, children, ...dialog }: NewKeyProps): VNode {
  /** The newest keys before the last attempt, to tell them from one that a lost response made. */
  const earlier = useRef<readonly Key[]>(undefined);
  const newest = async (fields: Fields): Promise<readonly Key[]> =>
    (await call<Page<Key>>('GET', withQuery(dialog.base, { tenant: fields.text('tenant'), limit: 20 }))).items;

  async function send(fields: Fields): Promise<IssuedKey> {
    const input = { name: fields.text('name'), description: fields.text('description'), ...expiryIn(fields) };
    earlier.current = await newest(fields);
    return call('POST', dialog.base, { ...input, ...inputOf(fields) });
  }

  async function findMade(fields: Fields): Promise<Key | undefined> {
    if (!earlier.current) return undefined;
    const since = earlier.current[0]?.created_at ?? '';
    const isMade = (key: Key): boolean =>
      key.created_at > since && key.name === fields.text('name') && !key.last_used_at;
    return (await newest(fields)).find(isMade);
  }

  return (
    <IssuingDialog {...dialog} title="New key" action="Create key" send={send} findMade={findMade}>
      <div class="columns">
        <Field label="Name" name="name" required placeholder="What will use it" />
        <ExpiryField />
      </div>
      <Field label="Description" name="description" />
      {children}
    </IssuingDialog>
  );
}
