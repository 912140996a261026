import type { Token } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { at, call } from '../lib/api.ts';
import { reloadAll } from '../lib/load.ts';
import { useSession } from '../lib/session.ts';
import { remove, type Written, write } from '../lib/writes.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { Notice, showToast } from '../ui/states.tsx';
import { TOKENS_PATH } from './new-token.tsx';

export interface Ending {
  readonly verb: 'Revoke' | 'Delete';
  readonly token: Token;
}

function revoke(path: string): Promise<Written> {
  const confirm = async (): Promise<Written | false> => (await call<Token>('GET', path)).status === 'revoked' && {};
  return write({ method: 'POST', path: `${path}/revoke`, confirm });
}

export function EndToken({ verb, token, onClose }: Ending & { onClose(): void }): VNode {
  const isOwn = useSession().actor === `token:${token.id}`;
  async function end(): Promise<void> {
    const path = TOKENS_PATH + at`/${token.id}`;
    showToast(`Token ${verb.toLowerCase()}d`, await (verb === 'Revoke' ? revoke(path) : remove(path, {})));
    onClose();
    reloadAll();
  }
  return (
    <FormDialog title={`${verb} “${token.name}”?`} action={`${verb} token`} isDanger onSubmit={end} onClose={onClose}>
      {isOwn && (
        <Notice tone="warn">
          You are signed in with this token. Your session ends with it, and you will need the secret or another token.
        </Notice>
      )}
      <p>
        {token.status === 'active' &&
          'It ends at once and for good, with its sessions. The keys and tokens that it made go on working. '}
        {verb === 'Revoke' ? 'It stays in the list.' : 'It leaves the list, and the audit log keeps its name.'}
      </p>
    </FormDialog>
  );
}
