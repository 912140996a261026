import type { VNode } from 'preact';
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
