// Requests whose response holds a key's secret, which cannot be asked for again.
import type { IssuedKey, Key } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { at, call, isUncertain } from '../lib/api.ts';
import { reloadAll } from '../lib/load.ts';
import { ifUnchanged } from '../lib/writes.ts';
import { FormDialog, type FormDialogProps } from '../ui/dialog.tsx';
import type { Fields } from '../ui/form.tsx';
import { showOnce } from '../ui/shown-once.tsx';
import { Notice, showToast } from '../ui/states.tsx';

export function showIssued({ name, key, signing_secret, warnings }: IssuedKey, more?: VNode): void {
  showOnce({
    title: 'Your new key',
    notice: `Copy “${name}” now, and store it safely. It will not be shown again.`,
    secrets: { Key: key, 'Signing secret': signing_secret },
    warnings,
    more,
  });
}

export interface IssuingProps extends Omit<FormDialogProps, 'onSubmit'> {
  /** The list of keys. */
  readonly base: string;
  send(fields: Fields): Promise<IssuedKey>;
  /** Looks for the key that a request made although its response was lost. */
  findMade(fields: Fields): Promise<Key | undefined>;
  exampleOf?(issued: IssuedKey): VNode;
}

export function IssuingDialog({ base, send, findMade, exampleOf, children, ...dialog }: IssuingProps): VNode {
  const [made, setMade] = useState<Key>();
  const wasUncertain = useRef(false);

  const isOpen = useRef(true);
  useEffect(
    () => () => {
      isOpen.current = false;
    },
    [],
  );

  function offerNewSecret(key: Key): void {
    setMade(key);
    reloadAll();
    const advice = 'The response with its secret never came. Rotate it under Keys to get one, or revoke it.';
    if (!isOpen.current) showToast(`The key “${key.name}” was made`, { warnings: [advice] });
  }

  function show(issued: IssuedKey): void {
    dialog.onClose();
    showIssued(issued, exampleOf?.(issued));
    reloadAll();
  }

  async function submit(fields: Fields): Promise<void> {
    const earlier = wasUncertain.current && (await findMade(fields));
    if (earlier) return offerNewSecret(earlier);
    try {
      show(await send(fields));
    } catch (error) {
      wasUncertain.current ||= isUncertain(error);
      const found = wasUncertain.current && (await findMade(fields).catch(() => undefined));
      if (!found) throw error;
      offerNewSecret(found);
    }
  }

  async function regenerate(): Promise<void> {
    const path = base + at`/${made?.id ?? ''}`;
    const key = await call<Key>('GET', path);
    if (key.last_used_at) throw new Error('It has been used meanwhile, so someone has its secret. It stays as it is');
    show(await call<IssuedKey>('POST', `${path}/regenerate`, undefined, { headers: ifUnchanged(key) }));
  }

  return made ? (
    <FormDialog {...dialog} key="lost" action="Make a new secret" onSubmit={regenerate}>
      <Notice tone="warn">
        “{made.name}” ({made.display}) was made, but the response with its secret never came. It can get a new secret.
      </Notice>
    </FormDialog>
  ) : (
    <FormDialog {...dialog} onSubmit={submit}>
      {children}
    </FormDialog>
  );
}
