import type { Key, Owner, Page } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { ExpiryField, expiryIn } from '../keys/expiry-field.tsx';
import { at, call, hasCode, isUncertain } from '../lib/api.ts';
import { count, fromNow, plural } from '../lib/format.ts';
import { reloadAll, useGet } from '../lib/load.ts';
import { explainingStale, ifUnchanged, RecordEdit, remove } from '../lib/writes.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { Field, type Options } from '../ui/field.tsx';
import type { Fields } from '../ui/form.tsx';
import { showOnce } from '../ui/shown-once.tsx';
import { Await, showToast } from '../ui/states.tsx';
import type { OwnerDialogProps } from './owner-forms.tsx';

export interface Link {
  readonly link: string;
  readonly link_expires_at: string;
  readonly warnings?: readonly string[];
}

const MAX_KEYS = 1000;

const LINK_LIFETIMES: Options = [
  ['900', '15 minutes'],
  ['86400', 'A day'],
  ['604800', 'A week'],
];

const useKeysOf = ({ tenant, owner }: OwnerDialogProps) =>
  useGet('GET /tyk/v1/keys', { query: { tenant, owner: owner.id, limit: MAX_KEYS } });

const countOf = ({ items, next_cursor }: Page<Key>): string =>
  next_cursor ? `more than ${count(items.length)} keys` : plural(items.length, 'key');

const whenStale = explainingStale(
  'This person or group has changed meanwhile, so it was not done. Confirm once more to do it anyway',
);

export function SwitchOwnerDialog(props: OwnerDialogProps): VNode {
  const { path, owner, onClose } = props;
  const [edit] = useState(() => new RecordEdit(path, owner));
  const verb = edit.shown.disabled ? 'Enable' : 'Disable';
  const keys = useKeysOf(props);
  async function save(): Promise<void> {
    showToast(`${verb}d`, await edit.save({ disabled: !edit.shown.disabled }));
    reloadAll();
    onClose();
  }
  const effect = (page: Page<Key>): string =>
    verb === 'Enable'
      ? `They may sign in again, and their ${countOf(page)} will no longer be rejected for this.`
      : `They are signed out and cannot sign in, and their ${countOf(page)} will be rejected, until they are enabled.`;
  return (
    <FormDialog title={`${verb} ${owner.name ?? owner.id}?`} action={verb} onSubmit={save} onClose={onClose}>
      <Await on={keys}>{(page) => <p>{effect(page)}</p>}</Await>
    </FormDialog>
  );
}

export function ResetOwnerDialog(props: OwnerDialogProps): VNode {
  const { path, owner, onClose } = props;
  const keys = useKeysOf(props);
  const wasUncertain = useRef(false);
  const known = useRef(owner);
  async function explain(error: unknown): Promise<never> {
    wasUncertain.current ||= isUncertain(error);
    if (!isUncertain(error) && !hasCode(error, 'stale_write')) throw error;
    const before = known.current;
    known.current = await call<Owner>('GET', path).catch(() => before);
    if (!wasUncertain.current || known.current.etag === before.etag) whenStale(error);
    reloadAll();
    throw new Error(
      'The reset seems to have been made, but its link never came. Confirm once more for another reset and a new link',
    );
  }
  async function reset(fields: Fields): Promise<void> {
    const body = { reason: fields.text('reason'), link_seconds: fields.number('link_seconds'), key: expiryIn(fields) };
    const made = await call<Link & { revoked: number }>('POST', `${path}/reset`, body, {
      headers: ifUnchanged(known.current),
    }).catch(explain);
    onClose();
    showOnce({
      title: 'Send them this link',
      notice: `Revoked: ${plural(made.revoked, 'key')}. This link shows their new key once, and expires ${fromNow(made.link_expires_at)}. It will not be shown again.`,
      secrets: { Link: made.link },
      warnings: made.warnings,
    });
    reloadAll();
  }
  return (
    <FormDialog
      title={`Reset ${owner.name ?? owner.id}?`}
      action="Reset"
      isDanger
      isWaiting={!keys.data}
      onSubmit={reset}
      onClose={onClose}
    >
      <Await on={keys}>
        {(page) => {
          const model =
            page.items.find(({ status, replaced_by }) => status === 'active' && !replaced_by) ?? page.items[0];
          return (
            <>
              <p>
                This revokes their {countOf(page)} for good, and signs them out. They get one new key like their last,
                through a one-time link.
              </p>
              <ExpiryField
                label="The new key expires"
                present={model?.expires_at}
                mustChange={model?.status !== 'active'}
              />
            </>
          );
        }}
      </Await>
      <Field label="The link is good for" name="link_seconds" options={LINK_LIFETIMES} />
      <Field label="Reason" name="reason" hint="Kept with the revoked keys. Optional." />
    </FormDialog>
  );
}

export function RemoveOwnerDialog(props: OwnerDialogProps): VNode {
  const { path, owner, onClose } = props;
  const keys = useKeysOf(props);
  async function removeAll(): Promise<void> {
    try {
      // Only the keys that the dialog has counted. With a newer one, the gateway keeps the owner.
      for (const key of keys.data?.items ?? [])
        await call(
          'POST',
          at`/tyk/v1/keys/${key.id}/revoke`,
          { reason: 'owner removed' },
          { headers: ifUnchanged(key) },
        ).catch(whenStale);
      showToast('Removed', await remove(path, ifUnchanged(owner)).catch(whenStale));
      onClose();
    } finally {
      reloadAll();
    }
  }
  return (
    <FormDialog
      title={`Remove ${owner.name ?? owner.id}?`}
      action={keys.data?.items.length ? 'Revoke keys and remove' : 'Remove'}
      isDanger
      isWaiting={!keys.data}
      onSubmit={removeAll}
      onClose={onClose}
    >
      <Await on={keys}>
        {(page) => (
          <p>
            {page.items.length > 0 && `This revokes their ${countOf(page)} for good. `}They can no longer sign in. It
            cannot be undone.
          </p>
        )}
      </Await>
    </FormDialog>
  );
}
