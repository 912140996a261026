import type { IssuedKey, Key } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { call } from '../lib/api.ts';
import { count, DAY_SECONDS, moment } from '../lib/format.ts';
import { Button } from '../ui/button.tsx';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { Field, type Fields, type Options } from '../ui/form.tsx';
import { Pairs } from '../ui/layout.tsx';
import { Status, Used } from '../ui/marks.tsx';
import { showToast } from '../ui/states.tsx';
import { IssuedDialog } from './issued.tsx';

const OVERLAPS: Options = [
  ['3600', 'In an hour'],
  [String(DAY_SECONDS), 'In a day'],
  [String(7 * DAY_SECONDS), 'In a week'],
  ['0', 'At once'],
];

const ACTIONS = {
  rotate: { label: 'Rotate', text: 'A new key takes over its settings and counters.', from: ['active', 'expired'] },
  disable: { label: 'Disable', text: 'It is refused until it is enabled again.', from: ['active'] },
  enable: { label: 'Enable', text: 'It works again at once.', from: ['disabled'] },
  revoke: { label: 'Revoke', text: 'It ends at once, and for good.', from: ['active', 'disabled', 'expired'] },
};

type Verb = keyof typeof ACTIONS;

export interface KeyDialogProps {
  readonly path: string;
  readonly apiKey: Key;
  readonly mayManage: boolean;
  onChanged(): void;
  onClose(): void;
}

export function KeyDialog({ path, apiKey: key, mayManage, onChanged, onClose }: KeyDialogProps): VNode {
  const [verb, setVerb] = useState<Verb>();
  const [issued, setIssued] = useState<IssuedKey>();

  async function act(fields: Fields): Promise<void> {
    const input = { overlap_seconds: fields.number('overlap'), reason: fields.text('reason') };
    const result = await call<IssuedKey>('POST', `${path}/${verb}`, input);
    onChanged();
    if (verb === 'rotate') return setIssued(result);
    showToast(`Key ${verb}d`, result);
    onClose();
  }

  if (issued) return <IssuedDialog issued={issued} onClose={onClose} />;
  if (verb) {
    const { label, text } = ACTIONS[verb];
    return (
      <FormDialog
        title={`${label} “${key.name}”?`}
        action={`${label} key`}
        isDanger={verb === 'revoke'}
        onSubmit={act}
        onClose={onClose}
      >
        <p>{text}</p>
        {verb === 'rotate' && <Field label="The old key stops" name="overlap" options={OVERLAPS} />}
        {verb === 'revoke' && <Field label="Reason" name="reason" hint="Kept with its record. Optional." />}
      </FormDialog>
    );
  }
  const verbs = (Object.keys(ACTIONS) as Verb[]).filter((each) => ACTIONS[each].from.includes(key.status));
  return (
    <Dialog title={key.name} onClose={onClose}>
      {key.description && <p>{key.description}</p>}
      <Facts {...key} />
      <div class="row end">
        {mayManage &&
          verbs.map((each) => (
            <Button key={each} onClick={() => setVerb(each)}>
              {ACTIONS[each].label}
            </Button>
          ))}
      </div>
    </Dialog>
  );
}

function Facts(key: Key): VNode {
  const limits = key.limits.map((limit, index) => <Used key={index} limit={limit} />);
  return (
    <Pairs
      pairs={{
        Key: <code>{key.display}</code>,
        Status: <Status of={key.status} />,
        Reason: key.revoke_reason,
        Tenant: key.tenant,
        Owner: key.owner,
        Plan: key.plan,
        APIs: key.apis?.join(', ') ?? "Its plan's, or its tenant's",
        Scopes: key.scopes.join(', '),
        Addresses: key.allowed_ips.join(', '),
        Limits: limits.length > 0 ? limits : 'None',
        Requests: count(key.use_count),
        'Last used': key.last_used_at ? `${moment(key.last_used_at)} from ${key.last_ip}` : 'Never',
        Created: `${moment(key.created_at)} by ${key.created_by}`,
        Expires: key.expires_at ? moment(key.expires_at) : 'Never',
      }}
    />
  );
}
