import type { Key } from '@conclave/admin/views';
import type { ComponentChildren, VNode } from 'preact';
import { at } from '../lib/api.ts';
import { count, moment, withId } from '../lib/format.ts';
import { hashWith } from '../lib/hash-route.ts';
import { SpendBars } from '../metering/spend.tsx';
import { termFactsOf } from '../metering/term-facts.ts';
import { Pairs } from '../ui/layout.tsx';
import { Used } from '../ui/marks.tsx';
import { Notice } from '../ui/states.tsx';
import { KeyStatus, meaningOf } from './key-status.tsx';

const MAX_APIS_SHOWN = 30;

/** Which other pages the reader may open: none in the portal, and no definitions with a tenant's token. */
export type Reach = 'portal' | 'tenant' | 'cluster';

export function KeyFacts({ apiKey: key, reach }: { apiKey: Key; reach: Reach }): VNode {
  const link = (href: string, text: string, isOpen = reach !== 'portal'): ComponentChildren =>
    isOpen ? <a href={href}>{text}</a> : text;
  const apiLinks = (ids: readonly string[]): VNode => (
    <ul class="row">
      {ids.slice(0, MAX_APIS_SHOWN).map((id) => (
        <li key={id}>{link(at`#/apis/${id}`, id, reach === 'cluster')}</li>
      ))}
      {ids.length > MAX_APIS_SHOWN && <li>and {count(ids.length - MAX_APIS_SHOWN)} more</li>}
    </ul>
  );
  const { effective_plan: plan, owner, tenant } = key;
  const limits = key.limits.map((limit, index) => <Used key={index} limit={limit} />);
  // A node of an earlier release gives none.
  const { spend = [] } = key;
  const meaning = meaningOf(key);
  return (
    <>
      {meaning && <Notice tone="warn">{meaning}</Notice>}
      {key.description && <p>{key.description}</p>}
      <Pairs
        pairs={{
          Key: <code>{key.display}</code>,
          Status: <KeyStatus {...key} />,
          Reason: key.revoke_reason,
          Replaces: key.replaces && link(hashWith({ key: key.replaces }), key.replaces, true),
          'New key': key.replaced_by && link(hashWith({ key: key.replaced_by }), key.replaced_by, true),
          Tenant: link(at`#/tenants/${tenant}`, withId(key.tenant_name, tenant)),
          Owner: owner && link(at`#/tenants/${tenant}?search=${owner}`, withId(key.owner_name, owner)),
          Plan: plan
            ? link(at`#/plans/${plan}`, key.plan ? plan : `${plan}, the tenant's`, reach === 'cluster')
            : 'None',
          APIs: key.apis ? apiLinks(key.apis) : "Its plan's, or else its tenant's and the shared ones",
          'Deleted APIs': key.missing_apis.length > 0 && apiLinks(key.missing_apis),
          Scopes: key.scopes.join(', '),
          Addresses: key.allowed_ips.join(', '),
          Limits: limits.length > 0 ? limits : spend.length === 0 && 'None',
          Spend: spend.length > 0 && <SpendBars spend={spend} />,
          ...termFactsOf(key),
          Requests: count(key.use_count),
          'Last used': key.last_used_at
            ? [moment(key.last_used_at), key.last_ip].filter(Boolean).join(' from ')
            : 'Never',
          Created: `${moment(key.created_at)} by ${key.created_by_name ?? key.created_by.replace(/^user:/, '').replace(/^secret$/, 'the admin secret')}`,
          Expires: key.expires_at ? moment(key.expires_at) : 'Never',
          See: reach !== 'portal' && (
            <span class="row">
              <a href={at`#/traffic?key=${key.id}`}>Its traffic</a>·
              <a href={at`#/usage?key=${key.id}&by=api`}>Its usage</a>·
              <a href={at`#/requests?key=${key.id}`}>Its requests</a>·
              <a href={at`#/audit?search=${key.id}`}>Its audit entries</a>
            </span>
          ),
        }}
      />
    </>
  );
}
