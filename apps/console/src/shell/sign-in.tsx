import type { Session } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { call, hasCode } from '../lib/api.ts';
import { SESSION_PATH } from '../lib/session.ts';
import { recall, store } from '../lib/storage.ts';
import { Field, type Fields, Form } from '../ui/form.tsx';

const STORED = 'conclave.session';

export const remember = ({ id }: Session): void => store(STORED, id);

/**
 * A script on another port of this host can set a cookie, but cannot write this origin's storage. So a token's session
 * that began elsewhere is entered only after the user confirms it.
 */
export const isFamiliar = ({ id, actor }: Session): boolean => actor === 'secret' || recall(STORED) === id;

/** A header holds one byte a character. */
const asBytes = (text: string): string => String.fromCharCode(...new TextEncoder().encode(text));

export function SignInForm({ onSignedIn }: { onSignedIn(session: Session): void }): VNode {
  async function signIn(fields: Fields): Promise<void> {
    const headers = { 'x-tyk-authorization': asBytes(fields.text('credential') ?? '') };
    try {
      onSignedIn(await call<Session>('POST', SESSION_PATH, undefined, headers));
    } catch (error) {
      throw hasCode(error, 'admin_unauthorized') ? new Error('That is neither the secret nor a token in force') : error;
    }
  }
  return (
    <Form action="Sign in" onSubmit={signIn}>
      <Field
        label="Secret or admin token"
        name="credential"
        type="password"
        required
        hint="The secret is in the node's config file."
      />
    </Form>
  );
}
