import type { VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useLeaveGuard } from '../lib/leaving.ts';
import { Button } from './button.tsx';
import { Form, type FormProps } from './form.tsx';
import { Icon } from './icon.tsx';
import type { Parent } from './layout.tsx';
import { Notice } from './states.tsx';

export interface DialogProps extends Parent {
  readonly title: string;
  readonly isWide?: boolean;
  /** No dialog that opens later covers it. */
  readonly staysOnTop?: boolean;
  /** Returns true to keep Escape from closing it this time. */
  onEscape?(): boolean;
  /** Without this, neither Escape nor a button in the corner closes the dialog. */
  onClose?(): void;
}

export function Dialog({ title, isWide, staysOnTop, onEscape, onClose, children }: DialogProps): VNode {
  const id = useId();
  const element = useRef<HTMLDialogElement>(null);
  const wasClicked = useRef(false);
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    const dialog = element.current;
    dialog?.showModal();
    const top = document.querySelector<HTMLDialogElement>('dialog.top[open]');
    if (top && top !== dialog) {
      top.close();
      top.showModal();
    }
    return () => {
      dialog?.close();
      // The opener may have gone with the row that it was in.
      (opener?.isConnected ? opener : document.querySelector('main'))?.focus({ preventScroll: true });
    };
  }, []);

  /** The second half of a double click on what opened the dialog must not press what now lies under the pointer. */
  function ignoreStrayClick(event: MouseEvent): void {
    wasClicked.current ||= event.detail === 1;
    if (event.detail < 2 || wasClicked.current) return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** A browser lets `cancel` be prevented only once, and then closes the dialog regardless. */
  function closed({ currentTarget }: Event): void {
    const dialog = currentTarget as HTMLDialogElement;
    if (!dialog.isConnected || dialog.open) return;
    if (onClose) onClose();
    else dialog.showModal();
  }

  return (
    <dialog
      ref={element}
      class={isWide ? 'wide' : staysOnTop ? 'top' : ''}
      aria-labelledby={id}
      onClickCapture={ignoreStrayClick}
      onKeyDown={(event) =>
        event.key === 'Escape' && !event.defaultPrevented && (!onClose || onEscape?.()) && event.preventDefault()
      }
      onCancel={(event) => !onClose && event.preventDefault()}
      onClose={closed}
    >
      <h2 id={id}>{title}</h2>
      <div class="stack">{children}</div>
      {onClose && (
        <button type="button" class="quiet corner" aria-label="Close" onClick={onClose}>
          <Icon name="close" />
        </button>
      )}
    </dialog>
  );
}

export interface FormDialogProps extends DialogProps, Omit<FormProps, 'onBusy'> {
  onClose(): void;
}

/** It cannot be closed while its request is under way, since that would not stop the request. */
export function FormDialog({ title, isWide, onClose, beside, children, ...form }: FormDialogProps): VNode {
  const [isBusy, setIsBusy] = useState(false);
  const [isEdited, setIsEdited] = useState(false);
  const [isWarned, setIsWarned] = useState(false);
  function warnOnce(): boolean {
    setIsWarned(isEdited);
    return isEdited && !isWarned;
  }
  function edited(): void {
    setIsEdited(true);
    setIsWarned(false);
  }
  useLeaveGuard(isEdited && !isBusy, 'view');
  const buttons = (
    <>
      {beside}
      <Button isDisabled={isBusy} onClick={onClose}>
        Cancel
      </Button>
    </>
  );
  return (
    <Dialog title={title} isWide={isWide} onEscape={warnOnce} onClose={isBusy ? undefined : onClose}>
      <div onInput={edited}>
        <Form {...form} beside={buttons} onBusy={setIsBusy}>
          {children}
        </Form>
      </div>
      {isWarned && (
        <div class="pinned">
          <Notice tone="warn">Press Escape again to discard what you have entered.</Notice>
        </div>
      )}
    </Dialog>
  );
}
