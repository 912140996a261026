import type { Owner, PortalUser } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { KeyList } from '../keys/key-list.tsx';
import { NewKeyDialog } from '../keys/new-key.tsx';
import { call, connection, hasSessionEnded } from '../lib/api.ts';
import { count } from '../lib/format.ts';
import { leaveTo } from '../lib/leaving.ts';
import { useLoad, useRead } from '../lib/load.ts';
import { SpendCard } from '../metering/spend.tsx';
import { totalOf, Usage } from '../tenants/usage.tsx';
import { Button } from '../ui/button.tsx';
import { Checks } from '../ui/checks.tsx';
import { Field } from '../ui/field.tsx';
import type { Fields } from '../ui/form.tsx';
import { CenteredPage, Heading, Logo, Stats } from '../ui/layout.tsx';
import { Used } from '../ui/marks.tsx';
import { SignOutButton } from '../ui/sign-out.tsx';
import { Await, Toast } from '../ui/states.tsx';
import { ThemeButton } from '../ui/theme.tsx';
import { OwnRequests } from './own-requests.tsx';

const inputOf = (fields: Fields): object => ({
  owner: fields.text('owner'),
  apis: fields.list('apis'),
  scopes: fields.list('scopes'),
});

export function Account({ base }: { base: string }): VNode {
  const [isSignedOut, setIsSignedOut] = useState(false);
  const me = useLoad<PortalUser>(`${base}/me`);
  // The cookie is the browser's, and a sign-in in another tab replaces it. So each request says whom this tab shows.
  if (me.data?.user) connection.sessionId = `${me.data.tenant.id}/${me.data.user.id}`;
  connection.onSessionEnded = async (): Promise<boolean> => {
    setIsSignedOut(true);
    return false;
  };
  async function signOut(): Promise<void> {
    await call('POST', `${base}/sign-out`).catch((error) => hasSessionEnded(error) || Promise.reject(error));
    setIsSignedOut(true);
  }
  if (isSignedOut) return <SignedOut base={base} />;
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
        <Await on={me}>{(portalUser) => <Keys base={base} portalUser={portalUser} />}</Await>
        <Toast />
      </main>
    </div>
  );
}

function SignedOut({ base }: { base: string }): VNode {
  const headers = { 'x-conclave-session': 'cookie' };
  const other = useRead('other', () => call<PortalUser>('GET', `${base}/me`, undefined, { headers })).data;
  return (
    <CenteredPage title="You are signed out">
      {other ? (
        <>
          <p>This browser has since signed in to another account, so nothing more was done in this one.</p>
          <Button onClick={() => leaveTo(location.pathname)}>
            Continue as {other.user?.name ?? other.user?.id} of {other.tenant.name}
          </Button>
        </>
      ) : (
        <p>To manage your API keys, ask whoever runs this service for a sign-in link.</p>
      )}
    </CenteredPage>
  );
}

function Keys({ base, portalUser }: { base: string; portalUser: PortalUser }): VNode {
  const [isAdding, setIsAdding] = useState(false);
  const quota = portalUser.limits.find(({ kind }) => kind === 'quota');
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
          'Enabled keys': count(portalUser.active_keys),
          'Requests in 30 days': count(totalOf(portalUser.usage)),
          'Quota used': quota && <Used limit={quota} />,
        }}
      />
      <SpendCard spend={portalUser.spend} />
      <KeyList base={`${base}/api-keys`} reach="portal" mayManage />
      <Usage days={portalUser.usage} />
      <OwnRequests base={`${base}/me/requests`} />
      {isAdding && (
        <NewKeyDialog base={`${base}/api-keys`} inputOf={inputOf} onClose={() => setIsAdding(false)}>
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
