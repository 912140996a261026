import type { VNode } from 'preact';
import { IconButton } from './button.tsx';
import { showToast } from './states.tsx';

export function SignOutButton({ signOut }: { signOut(): Promise<void> }): VNode {
  const attempt = (): Promise<void> =>
    signOut().catch(({ message }: Error) =>
      showToast('Signing out failed, so you may still be signed in', { warnings: [message] }),
    );
  return <IconButton icon="leave" label="Sign out" onClick={attempt} />;
}
