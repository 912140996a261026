import type { Owner, PortalUser } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { KeyList } from '../keys/key-list.tsx';
import { NewKeyDialog } from '../keys/new-key.tsx';
import { call, sessionEvents } from '../lib/api.ts';
import { count } from '../lib/format.ts';
import { useLoad } from '../lib/load.ts';
import { totalOf, Usage } from '../tenants/usage.tsx';
import { Button } from '../ui/button.tsx';
import { Checks, Field, type Fields } from '../ui/form.tsx';
import { CenteredPage, Heading, Logo, Stats } from '../ui/layout.tsx';
import { Used } from '../ui/marks.tsx';
import { SignOutButton } from '../ui/sign-out.tsx';
import { Await, Toast } from '../ui/states.tsx';
import { ThemeButton } from '../ui/theme.tsx';

const inputOf = (fields: Fields): object => ({ owner: fields.text('owner'), scopes: fields.list('scopes') });

export function Account({ base }: { base: string }): VNode {
  const [isSignedOut, setIsSignedOut] = useState(false);
  useEffect(() => {
    const end = (): void => setIsSignedOut(true);
    sessionEvents.addEventListener('ended', end);
    return () => sessionEvents.removeEventListener('ended', end);
  }, []);
  const me = useLoad<PortalUser>(`${base}/me`);
  const signOut = (): Promise<void> => call('POST', `${base}/sign-out`).then(() => setIsSignedOut(true));
  if (isSignedOut)
    return (
      <CenteredPage title="You are signed out">
        <p>To manage your API keys, ask whoever runs this service for a sign-in link.</p>
      </CenteredPage>
    );
  return (
    <div class="portal">
      <header>
        <div class="brand">
          <Logo /> {me.data?.tenant.name}
        </div>
        <div class="row">
          <span class="muted">{me.data?.user?.name ?? me.data?.user?.id}</span>
          <ThemeButton />
          <SignOutButton signOut={signOut} />
        </div>
      </header>
      <main class="stack">
        <Await on={me}>{(portalUser) => <Keys base={base} portalUser={portalUser} onChanged={me.reload} />}</Await>
        <Toast />
      </main>
    </div>
  );
}

function Keys({ base, portalUser, onChanged }: { base: string; portalUser: PortalUser; onChanged(): void }): VNode {
  const [isAdding, setIsAdding] = useState(false);
  const [createdCount, setCreatedCount] = useState(0);
  const quota = portalUser.limits.find(({ kind }) => kind === 'quota');
  function onCreated(): void {
    setCreatedCount(createdCount + 1);
    onChanged();
  }
  return (
    <>
      <Heading title="Your API keys" note={`The figures are those of all of ${portalUser.tenant.name}.`}>
        <Button kind="primary" onClick={() => setIsAdding(true)}>
          New key
        </Button>
      </Heading>
      <Stats
        figures={{
          Plan: portalUser.plan?.name,
          'Active keys': count(portalUser.active_keys),
          'Requests in 30 days': count(totalOf(portalUser.usage)),
          'Quota used': quota && <Used limit={quota} />,
        }}
      />
      <KeyList path={`${base}/api-keys`} mayManage version={createdCount} onChanged={onChanged} />
      <Usage days={portalUser.usage} />
      {isAdding && (
        <NewKeyDialog
          path={`${base}/api-keys`}
          inputOf={inputOf}
          onCreated={onCreated}
          onClose={() => setIsAdding(false)}
        >
          <Checks label="APIs" name="apis" among={portalUser.apis} hint="With none ticked, it opens them all." />
          <Rights base={base} />
        </NewKeyDialog>
      )}
    </>
  );
}

function Rights({ base }: { base: string }): VNode {
  const sources = useLoad<{ items: Owner[] }>(`${base}/api-keys/permission-sources`).data?.items ?? [];
  const [chosen, setChosen] = useState<string>();
  const { permissions = [] } = sources.find(({ id }) => id === chosen) ?? sources[0] ?? {};
  return (
    <>
      {sources.length > 1 && (
        <Field
          label="Owner"
          name="owner"
          options={sources.map(({ id, name }) => [id, name ?? id])}
          onInput={setChosen}
        />
      )}
      <Checks label="Scopes" name="scopes" among={permissions.map((id) => ({ id, name: null }))} />
    </>
  );
}
