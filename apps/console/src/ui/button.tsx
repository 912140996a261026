import type { VNode } from 'preact';
import { Icon, type IconName } from './icon.tsx';
import type { Parent } from './layout.tsx';

export interface ButtonProps extends Parent {
  readonly kind?: 'primary' | 'danger' | 'link';
  /** It keeps the focus, which `disabled` would lose. */
  readonly isDisabled?: boolean;
  onClick(): void;
}

export function Button({ kind, isDisabled, onClick, children }: ButtonProps): VNode {
  return (
    <button type="button" class={kind} aria-disabled={isDisabled} onClick={() => isDisabled || onClick()}>
      {children}
    </button>
  );
}

/** What can be done to the object that a dialog shows. */
export function Actions<Name extends string>({
  names,
  onPick,
}: {
  names: readonly Name[];
  onPick(name: NoInfer<Name>): void;
}): VNode {
  return (
    <div class="row end">
      {names.map((name) => (
        <Button key={name} onClick={() => onPick(name)}>
          {name}
        </Button>
      ))}
    </div>
  );
}

export function IconButton({ icon, label, onClick }: { icon: IconName; label: string; onClick(): void }): VNode {
  /** A button that removes its own row would take the focus with it. */
  function click({ currentTarget }: Event): void {
    const group = (currentTarget as HTMLElement).closest<HTMLElement>('fieldset[tabindex]');
    onClick();
    setTimeout(() => document.activeElement === document.body && group?.focus({ preventScroll: true }));
  }
  return (
    <button type="button" class="quiet" aria-label={label} title={label} onClick={click}>
      <Icon name={icon} />
    </button>
  );
}
