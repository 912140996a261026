import type { VNode } from 'preact';
import { Icon, type IconName } from './icon.tsx';
import type { Parent } from './layout.tsx';

export interface ButtonProps extends Parent {
  readonly kind?: 'primary' | 'danger' | 'link';
  onClick(): void;
}

export function Button({ kind, onClick, children }: ButtonProps): VNode {
  return (
    <button type="button" class={kind} onClick={() => onClick()}>
      {children}
    </button>
  );
}

export function IconButton({ icon, label, onClick }: { icon: IconName; label: string; onClick(): void }): VNode {
  return (
    <button type="button" class="quiet" aria-label={label} title={label} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}
