import type { ComponentType, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { slug } from '../lib/format.ts';
import { useRole } from '../lib/session.ts';
import { Button } from './button.tsx';
import { FormDialog } from './dialog.tsx';
import { Field, type Fields } from './form.tsx';
import { Heading, type Parent } from './layout.tsx';

interface ListPageProps extends Parent {
  readonly title: string;
  readonly note: string;
  readonly noun: string;
  readonly searchHint: string;
  readonly NewDialog: ComponentType<{ onClose(): void }>;
  onSearch(text: string): void;
}

/** A heading, a search field and, for an admin, a button that opens `NewDialog`. */
export function ListPage({ title, note, noun, searchHint, NewDialog, onSearch, children }: ListPageProps): VNode {
  const [isAdding, setIsAdding] = useState(false);
  return (
    <>
      <Heading title={title} note={note}>
        {useRole('admin') && (
          <Button kind="primary" onClick={() => setIsAdding(true)}>
            New {noun}
          </Button>
        )}
      </Heading>
      <div class="filters">
        <Field label="Search" name="search" type="search" placeholder={searchHint} onInput={onSearch} />
      </div>
      {children}
      {isAdding && <NewDialog onClose={() => setIsAdding(false)} />}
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
  const submit = (fields: Fields): Promise<void> => onCreate(fields.text('id') ?? defaultId, fields);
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
