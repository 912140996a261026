import type { VNode } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { Button } from './button.tsx';
import { Form, type FormProps } from './form.tsx';
import { Icon } from './icon.tsx';
import type { Parent } from './layout.tsx';

export interface DialogProps extends Parent {
  readonly title: string;
  readonly isWide?: boolean;
  /** Escape does not close the dialog, since its content cannot be shown again. */
  readonly isSticky?: boolean;
  onClose(): void;
}

export function Dialog({ title, isWide, isSticky, onClose, children }: DialogProps): VNode {
  const id = useId();
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    const dialog = element.current;
    dialog?.showModal();
    return () => {
      dialog?.close();
      opener?.focus();
    };
  }, []);
  return (
    <dialog
      ref={element}
      class={isWide ? 'wide' : ''}
      aria-labelledby={id}
      // A browser lets `cancel` be prevented only once.
      onKeyDown={(event) => isSticky && event.key === 'Escape' && event.preventDefault()}
      onCancel={(event) => isSticky && event.preventDefault()}
      onClose={({ currentTarget }) => currentTarget.isConnected && onClose()}
    >
      <h2 id={id}>{title}</h2>
      <div class="stack">{children}</div>
      <button type="button" class="quiet corner" aria-label="Close" onClick={onClose}>
        <Icon name="close" />
      </button>
    </dialog>
  );
}

export function FormDialog({ title, isWide, onClose, ...form }: DialogProps & FormProps): VNode {
  const cancel = <Button onClick={onClose}>Cancel</Button>;
  return (
    <Dialog title={title} isWide={isWide} onClose={onClose}>
      <Form {...form} beside={cancel} />
    </Dialog>
  );
}
