import type { IssuedKey } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Issued } from '../keys/issued.tsx';
import { call } from '../lib/api.ts';
import { Form } from '../ui/form.tsx';
import { CenteredPage } from '../ui/layout.tsx';
import { Account } from './account.tsx';

/** The page is served at the prefix, and at each one-time link under it. */
const [, PREFIX = '', LINK] = /^(.*?)(?:\/v1\/(sign-in|links)\/[^/]+)?\/?$/.exec(location.pathname) ?? [];

export function Portal(): VNode {
  if (LINK === 'sign-in') return <SignIn />;
  return LINK === 'links' ? <Reveal /> : <Account base={`${PREFIX}/v1`} />;
}

/** Only a click uses a link up, so a mail scanner does not. */
function SignIn(): VNode {
  async function signIn(): Promise<void> {
    await call('POST', location.pathname);
    location.replace(`${PREFIX}/`);
  }
  return (
    <CenteredPage title="Manage your API keys">
      <p>This link signs you in once.</p>
      <Form action="Sign in" onSubmit={signIn} />
    </CenteredPage>
  );
}

function Reveal(): VNode {
  const [issued, setIssued] = useState<IssuedKey>();
  return (
    <CenteredPage title="Your new API key">
      {issued ? (
        <Issued issued={issued} />
      ) : (
        <Form action="Show the key" onSubmit={() => call<IssuedKey>('POST', location.pathname).then(setIssued)}>
          <p>It can be shown once. Be ready to store it somewhere safe.</p>
        </Form>
      )}
    </CenteredPage>
  );
}
