// A secret that is shown once belongs to no page, so it outlasts navigation, and the dialog that asked for it.
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useLeaveGuard } from '../lib/leaving.ts';
import { SharedState, useShared } from '../lib/shared-state.ts';
import { Button } from './button.tsx';
import { Dialog } from './dialog.tsx';
import { Secret } from './secret.tsx';
import { Notice } from './states.tsx';

/** Longer than a double click. */
const ARMING_MS = 600;

export interface OneTimeSecret {
  readonly title: string;
  readonly notice: string;
  /** By label. */
  readonly secrets: Readonly<Record<string, string | undefined>>;
  readonly warnings?: readonly string[];
  readonly more?: ComponentChildren;
}

export const unseenSecrets = new SharedState<readonly OneTimeSecret[]>([]);

export function showOnce(secret: OneTimeSecret): void {
  unseenSecrets.value = [...unseenSecrets.value, secret];
}

function SecretDialog({ title, notice, secrets, warnings = [], more }: OneTimeSecret): VNode {
  const [isArmed, setIsArmed] = useState(false);
  useLeaveGuard(true, 'tab');
  useEffect(() => {
    const timer = setTimeout(() => setIsArmed(true), ARMING_MS);
    return () => clearTimeout(timer);
  }, []);
  function close(): void {
    unseenSecrets.value = unseenSecrets.value.slice(1);
  }
  return (
    <Dialog title={title} staysOnTop>
      <Notice tone="warn">{notice}</Notice>
      {Object.entries(secrets).map(([label, text]) => text && <Secret key={label} label={label} text={text} />)}
      {warnings.length > 0 && <Notice tone="warn">{warnings.join('. ')}</Notice>}
      {more}
      <div class="row end">
        <Button kind="primary" isDisabled={!isArmed} onClick={close}>
          I have stored it
        </Button>
      </div>
    </Dialog>
  );
}

/** Rendered once, at the root. */
export function UnseenSecrets(): VNode | null {
  const [first] = useShared(unseenSecrets);
  return first ? <SecretDialog key={first} {...first} /> : null;
}
