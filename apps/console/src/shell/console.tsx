import type { Session } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { call, hasCode, nameSession, sessionEvents } from '../lib/api.ts';
import { useLoad } from '../lib/load.ts';
import { SESSION_PATH, SessionContext } from '../lib/session.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { CenteredPage } from '../ui/layout.tsx';
import { Loading, Notice } from '../ui/states.tsx';
import { Frame } from './frame.tsx';
import { isFamiliar, remember, SignInForm } from './sign-in.tsx';

const RECHECK_MS = 2000;

export function Console(): VNode {
  const found = useLoad<Session>(SESSION_PATH);
  const [chosen, setChosen] = useState<Session>();
  const [hasEnded, setHasEnded] = useState(false);
  const known = chosen ?? (found.data && isFamiliar(found.data) ? found.data : undefined);
  // The secret's session is read-only while the store is unavailable, so the page polls for the store's return.
  const isLowered = known?.actor === 'secret' && known.role !== 'admin';
  const latest = useLoad<Session>(isLowered ? SESSION_PATH : undefined, RECHECK_MS).data;
  const session = latest && latest.id === known?.id ? latest : known;
  useEffect(() => void (isLowered && session?.role === 'admin' && setChosen(session)), [isLowered, session]);
  if (session) nameSession(session.id);

  useEffect(() => {
    const end = (): void => setHasEnded(true);
    if (session) sessionEvents.addEventListener('ended', end);
    return () => sessionEvents.removeEventListener('ended', end);
  }, [session]);

  function begin(begun: Session): void {
    remember(begun);
    setChosen(begun);
    setHasEnded(false);
  }

  async function signOut(): Promise<void> {
    await call('DELETE', SESSION_PATH);
    location.reload();
  }

  if (session) {
    // The page stays under the dialog, so that a draft outlives its session.
    return (
      <SessionContext.Provider value={session}>
        <Frame key={session.actor} signOut={signOut} />
        {hasEnded && (
          <Dialog title="Your session has ended" isSticky onClose={() => location.reload()}>
            <SignInForm onSignedIn={begin} />
          </Dialog>
        )}
      </SessionContext.Provider>
    );
  }
  const { data: offered, error } = found;
  if (!offered && !error) return <Loading />;
  return (
    <CenteredPage title="Sign in to Conclave">
      {error && !hasCode(error, 'admin_unauthorized') && <Notice>{error.message}</Notice>}
      {offered && (
        <Button onClick={() => begin(offered)}>
          Continue as {offered.name}
          {offered.tenant && ` of ${offered.tenant}`}
        </Button>
      )}
      <SignInForm onSignedIn={begin} />
    </CenteredPage>
  );
}
