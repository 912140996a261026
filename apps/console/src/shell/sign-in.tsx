import type { Session } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { hasCode, request } from '../lib/api.ts';
import { asBytes } from '../lib/format.ts';
import { Field } from '../ui/field.tsx';
import { type Fields, Form } from '../ui/form.tsx';

export function SignInForm({ onSignedIn, beside }: { beside?: VNode; onSignedIn(session: Session): void }): VNode {
  async function signIn(fields: Fields): Promise<void> {
    const headers = { 'x-tyk-authorization': asBytes(fields.text('credential') ?? '') };
    try {
      onSignedIn(await request('POST /tyk/v1/session', { query: { keep_others: true }, headers }));
    } catch (error) {
      throw hasCode(error, 'admin_unauthorized') ? new Error('That is neither the secret nor a token in force') : error;
    }
  }
  return (
    <Form action="Sign in" beside={beside} onSubmit={signIn}>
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
