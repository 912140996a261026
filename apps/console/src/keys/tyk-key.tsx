// Tyk's keys have no index to page through, so they are looked up one at a time.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at, call, withQuery } from '../lib/api.ts';
import { allowance, moment } from '../lib/format.ts';
import { Button } from '../ui/button.tsx';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { Check, Field, type Fields } from '../ui/form.tsx';
import { Pairs } from '../ui/layout.tsx';
import { Status, Used } from '../ui/marks.tsx';
import { showToast } from '../ui/states.tsx';

interface TykKey {
  readonly alias?: string;
  readonly org_id?: string;
  readonly is_inactive?: boolean;
  /** Unix seconds; 0 or less for never. */
  readonly expires?: number;
  readonly rate?: number;
  readonly per?: number;
  readonly quota_max?: number;
  readonly quota_remaining?: number;
  readonly quota_renewal_rate?: number;
  readonly apply_policies?: readonly string[] | null;
  readonly access_rights?: object | null;
}

export function TykKeyDialog({ onClose }: { onClose(): void }): VNode {
  const [found, setFound] = useState<{ path: string; record: TykKey }>();
  const [isDeleting, setIsDeleting] = useState(false);

  async function find(fields: Fields): Promise<void> {
    const path = withQuery(at`/tyk/keys/${fields.text('key') ?? ''}`, { hashed: fields.text('hashed') });
    setFound({ path, record: await call<TykKey>('GET', path) });
  }

  if (!found)
    return (
      <FormDialog title="Find a Tyk key" action="Find" onSubmit={find} onClose={onClose}>
        <Field label="Key" name="key" required hint="One that Tyk made, or that was made through /tyk/keys." />
        <Check label="This is the key's hash" name="hashed" />
      </FormDialog>
    );

  const remove = async (): Promise<void> => {
    showToast('Key deleted', await call('DELETE', found.path));
    onClose();
  };
  const title = found.record.alias || 'Tyk key';
  return isDeleting ? (
    <FormDialog
      key="delete"
      title={`Delete “${title}”?`}
      action="Delete key"
      isDanger
      onSubmit={remove}
      onClose={onClose}
    >
      <p>It ends at once, and for good.</p>
    </FormDialog>
  ) : (
    <Dialog title={title} onClose={onClose}>
      <Facts {...found.record} />
      <div class="row end">
        <Button onClick={() => setIsDeleting(true)}>Delete</Button>
      </div>
    </Dialog>
  );
}

function Facts(key: TykKey): VNode {
  const { rate = 0, expires = 0, quota_max: max = 0, quota_remaining: remaining = max } = key;
  const expiry = expires > 0 ? new Date(expires * 1000) : undefined;
  const quota = { kind: 'quota', max, remaining, period_seconds: key.quota_renewal_rate, resets_at: null } as const;
  return (
    <Pairs
      pairs={{
        Status: <Status of={key.is_inactive ? 'disabled' : expiry && expiry < new Date() ? 'expired' : 'active'} />,
        Organisation: key.org_id,
        Policies: key.apply_policies?.join(', '),
        APIs: Object.keys(key.access_rights ?? {}).join(', '),
        'Rate limit': rate > 0 && allowance({ max: rate, period_seconds: key.per }),
        'Quota used': max > 0 && <Used limit={quota} />,
        Expires: expiry ? moment(expiry.toJSON()) : 'Never',
      }}
    />
  );
}
