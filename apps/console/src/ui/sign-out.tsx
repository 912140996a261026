import type { VNode } from 'preact';
import { Icon } from './icon.tsx';
import { showToast } from './states.tsx';

export function SignOutButton({ signOut }: { signOut(): Promise<void> }): VNode {
  const attempt = (): Promise<void> =>
    signOut().catch(({ message }: Error) => showToast('You are still signed in', { warnings: [message] }));
  return (
    <button type="button" class="quiet" aria-label="Sign out" title="Sign out" onClick={attempt}>
      <Icon name="leave" />
    </button>
  );
}
