import type { IssuedKey, Key } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { at, call } from '../lib/api.ts';
import { DAY_SECONDS } from '../lib/format.ts';
import { reloadAll } from '../lib/load.ts';
import { explainingStale, ifUnchanged, write } from '../lib/writes.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { Field, type Options } from '../ui/field.tsx';
import type { Fields } from '../ui/form.tsx';
import { showToast } from '../ui/states.tsx';
import { ExpiryField, expiryIn } from './expiry-field.tsx';
import { IssuingDialog } from './issuing.tsx';

export interface KeyActionProps {
  /** The list of keys, and this key. */
  readonly base: string;
  readonly path: string;
  readonly apiKey: Key;
  /** False in the portal. */
  readonly isOperator: boolean;
  onClose(): void;
}

const OVERLAPS: Options = [
  ['3600', 'In an hour'],
  [String(DAY_SECONDS), 'In a day'],
  [String(7 * DAY_SECONDS), 'In a week'],
  ['0', 'At once'],
];

export const STATUS_ACTIONS = {
  Disable: { verb: 'disable', done: 'disabled', text: 'It is rejected until it is enabled again.' },
  'Take over': {
    verb: 'disable',
    done: 'taken over',
    text: 'Its owner disabled it, and so may enable it again. After this it stays disabled, and only an operator can enable it.',
  },
  Enable: { verb: 'enable', done: 'enabled', text: 'It is no longer disabled, on every node at once.' },
  Revoke: { verb: 'revoke', done: 'revoked', text: 'It ends at once, and for good.' },
};

const whenStale = explainingStale(
  'The key has changed since you opened it, so nothing was done. Open it again to see how, or confirm once more',
);

export function StatusDialog({
  action,
  path,
  apiKey: key,
  isOperator,
  onClose,
}: KeyActionProps & { action: keyof typeof STATUS_ACTIONS }): VNode {
  const { verb, done, text } = STATUS_ACTIONS[action];
  const isDone = ({ status, disabled_by }: Key): boolean =>
    verb === 'disable'
      ? disabled_by === 'operator' || (!isOperator && status === 'disabled')
      : verb === 'revoke'
        ? status === 'revoked'
        : status === 'active' || status === 'expired';
  async function act(fields: Fields): Promise<void> {
    const confirm = async (): Promise<object | false> => isDone(await call<Key>('GET', path)) && {};
    const body = { reason: fields.text('reason') };
    const result = await write({
      method: 'POST',
      path: `${path}/${verb}`,
      body,
      headers: ifUnchanged(key),
      confirm,
    }).catch(whenStale);
    showToast(`Key ${done}`, result);
    reloadAll();
    onClose();
  }
  return (
    <FormDialog
      title={`${action} “${key.name}”?`}
      action={`${action} key`}
      isDanger={verb === 'revoke'}
      onSubmit={act}
      onClose={onClose}
    >
      <p>{text}</p>
      {verb === 'revoke' && <Field label="Reason" name="reason" hint="Kept with its record. Optional." />}
    </FormDialog>
  );
}

export function RotateDialog({ base, path, apiKey: key, onClose }: KeyActionProps): VNode {
  const hasExpired = key.status === 'expired';
  function send(fields: Fields): Promise<IssuedKey> {
    const body = { overlap_seconds: fields.number('overlap'), ...expiryIn(fields) };
    return call<IssuedKey>('POST', `${path}/rotate`, body, { headers: ifUnchanged(key) }).catch(whenStale);
  }
  async function findMade(): Promise<Key | undefined> {
    const { replaced_by } = await call<Key>('GET', path);
    return replaced_by ? call<Key>('GET', base + at`/${replaced_by}`) : undefined;
  }
  return (
    <IssuingDialog
      base={base}
      title={`Rotate “${key.name}”?`}
      action="Rotate key"
      send={send}
      findMade={findMade}
      onClose={onClose}
    >
      <p>A new key takes over its settings and counters.{hasExpired && ' The old one has expired, and stays so.'}</p>
      {!hasExpired && <Field label="The old key stops" name="overlap" paths={['overlap_seconds']} options={OVERLAPS} />}
      <ExpiryField label="The new key expires" present={key.expires_at} mustChange={hasExpired} />
    </IssuingDialog>
  );
}
