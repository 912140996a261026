import type { ComponentType, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { FieldError } from '../lib/field-errors.ts';
import { slug } from '../lib/format.ts';
import { useRole } from '../lib/session.ts';
import { Button } from './button.tsx';
import { FormDialog } from './dialog.tsx';
import { Field } from './field.tsx';
import type { Fields } from './form.tsx';
import { Heading, type Parent } from './layout.tsx';

interface ListPageProps extends Parent {
  readonly title: string;
  readonly note: string;
  readonly noun: string;
  /** Left out for what the console does not make. */
  readonly NewDialog?: ComponentType<{ onClose(): void }>;
}

/** A heading and, for an admin, a button that opens `NewDialog`. */
export function ListPage({ title, note, noun, NewDialog, children }: ListPageProps): VNode {
  const [isAdding, setIsAdding] = useState(false);
  const mayAdd = useRole('admin') && NewDialog !== undefined;
  return (
    <>
      <Heading title={title} note={note}>
        {mayAdd && (
          <Button kind="primary" onClick={() => setIsAdding(true)}>
            New {noun}
          </Button>
        )}
      </Heading>
      {children}
      {isAdding && NewDialog && <NewDialog onClose={() => setIsAdding(false)} />}
    </>
  );
}

interface CreateDialogProps extends Parent {
  readonly noun: string;
  onCreate(id: string, fields: Fields): Promise<void>;
  onClose(): void;
}

/** Asks for a name and an id. An empty id is derived from the name. */
export function CreateDialog({ noun, onCreate, onClose, children }: CreateDialogProps): VNode {
  const [defaultId, setDefaultId] = useState('');
  function submit(fields: Fields): Promise<void> {
    const id = fields.text('id') ?? slug(fields.exact('name'));
    if (!id) throw new FieldError('id', 'Give it an id, since none can be made from this name');
    return onCreate(id, fields);
  }
  return (
    <FormDialog title={`New ${noun}`} action={`Create ${noun}`} onSubmit={submit} onClose={onClose}>
      <div class="columns">
        <Field label="Name" name="name" required onInput={(name) => setDefaultId(slug(name))} />
        <Field label="Id" name="id" placeholder={defaultId} />
      </div>
      {children}
    </FormDialog>
  );
}
