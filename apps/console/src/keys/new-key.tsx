import type { IssuedKey } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { call } from '../lib/api.ts';
import { DAY_SECONDS } from '../lib/format.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { Field, type Fields, type Options } from '../ui/form.tsx';
import type { Parent } from '../ui/layout.tsx';
import { IssuedDialog } from './issued.tsx';

const LIFETIMES: Options = [
  ['', 'As late as is allowed'],
  ...[7, 30, 90, 365].map((days) => [String(days * DAY_SECONDS), `In ${days} days`] as const),
];

export interface NewKeyProps extends Parent {
  readonly path: string;
  /** Reads the request's fields from the inputs among `children`, other than `apis`. */
  inputOf(fields: Fields): object;
  onCreated(): void;
  onClose(): void;
}

export function NewKeyDialog({ path, inputOf, onCreated, onClose, children }: NewKeyProps): VNode {
  const [issued, setIssued] = useState<IssuedKey>();
  async function make(fields: Fields): Promise<void> {
    const input = {
      name: fields.text('name'),
      description: fields.text('description'),
      expires_in_seconds: fields.number('lifetime'),
      apis: fields.list('apis'),
      ...inputOf(fields),
    };
    setIssued(await call<IssuedKey>('POST', path, input));
    onCreated();
  }
  if (issued) return <IssuedDialog issued={issued} onClose={onClose} />;
  return (
    <FormDialog title="New key" action="Create key" onSubmit={make} onClose={onClose}>
      <div class="columns">
        <Field label="Name" name="name" required placeholder="What will use it" />
        <Field label="Expires" name="lifetime" options={LIFETIMES} />
      </div>
      <Field label="Description" name="description" />
      {children}
    </FormDialog>
  );
}
