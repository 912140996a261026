import type { IssuedKey } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Secret } from '../ui/secret.tsx';
import { Notice } from '../ui/states.tsx';

export function Issued({ issued }: { issued: IssuedKey }): VNode {
  const { name, key, signing_secret, warnings = [] } = issued;
  return (
    <>
      <Notice tone="warn">Copy “{name}” now, and store it safely. It will not be shown again.</Notice>
      <Secret label="Key" text={key} />
      {signing_secret && <Secret label="Signing secret" text={signing_secret} />}
      {warnings.length > 0 && <Notice tone="warn">{warnings.join('. ')}</Notice>}
    </>
  );
}

export function IssuedDialog({ issued, onClose }: { issued: IssuedKey; onClose(): void }): VNode {
  return (
    <Dialog title="Your new key" isSticky onClose={onClose}>
      <Issued issued={issued} />
      <div class="row end">
        <Button kind="primary" onClick={onClose}>
          I have stored it
        </Button>
      </div>
    </Dialog>
  );
}
