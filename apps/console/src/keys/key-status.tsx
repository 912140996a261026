import type { EffectiveStatus, Key } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { moment } from '../lib/format.ts';
import { Badge, type Tone } from '../ui/marks.tsx';

export const STATUSES: Readonly<Record<EffectiveStatus, readonly [label: string, tone: Tone, meaning?: string]>> = {
  active: ['Active', 'good'],
  replaced: ['Replaced', 'warn'],
  disabled: ['Disabled', 'warn'],
  expired: ['Expired', 'warn', 'Rotate it, or give it a later expiry.'],
  revoked: ['Revoked', 'bad'],
  tenant_disabled: ['Tenant disabled', 'bad', 'It is rejected until its tenant is enabled.'],
  owner_disabled: ['Owner disabled', 'bad', 'It is rejected until its owner is enabled.'],
  owner_deleted: ['Owner removed', 'bad', 'It is rejected, since its owner is gone.'],
  plan_deleted: ['Plan deleted', 'bad', 'It is rejected until its plan is restored, or it gets another.'],
  plan_disabled: ['Plan disabled', 'bad', 'It is rejected while its plan is inactive or suspended.'],
  no_api: ['Opens no API', 'bad', 'No API that exists and is active is open to it, so each request gets 403 or 404.'],
  awaiting_link: ['Awaits its link', 'warn', 'It has no secret until its one-time link is opened.'],
  link_expired: [
    'Link expired',
    'bad',
    'Its one-time link was never opened, so it has no secret. Its owner needs another reset.',
  ],
  pepper_missing: ['Pepper missing', 'bad', 'This node lacks the pepper that its secret was stored with.'],
};

export function KeyStatus({ effective_status: status, replaced_by, disabled_by }: Key): VNode {
  const [label, tone] = STATUSES[status];
  return (
    <>
      <Badge tone={tone}>{label}</Badge>
      {replaced_by && <small>Replaced by {replaced_by}</small>}
      {disabled_by === 'owner' && <small>By its owner</small>}
    </>
  );
}

export function meaningOf({ effective_status: status, expires_at, replaced_by }: Key): string | undefined {
  if (status === 'replaced') return `A rotation has replaced it. It works until ${moment(expires_at ?? '')}.`;
  return replaced_by ? undefined : STATUSES[status][2];
}
