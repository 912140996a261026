import type { VNode } from 'preact';
import { useErrorBoundary, useRef } from 'preact/hooks';
import { AuditPage } from '../audit/audit-page.tsx';
import { ClusterPage } from '../cluster/cluster-page.tsx';
import { ApisPage } from '../definitions/apis-page.tsx';
import { PlansPage } from '../definitions/plans-page.tsx';
import { KeysPage } from '../keys/keys-page.tsx';
import { words } from '../lib/format.ts';
import { type HashRoute, useHashRoute } from '../lib/hash-route.ts';
import { useSession } from '../lib/session.ts';
import { TenantsPage } from '../tenants/tenants-page.tsx';
import { TrafficPage } from '../traffic/traffic-page.tsx';
import { Button } from '../ui/button.tsx';
import { Icon, type IconName } from '../ui/icon.tsx';
import { Logo, type Parent } from '../ui/layout.tsx';
import { SignOutButton } from '../ui/sign-out.tsx';
import { Notice, Toast } from '../ui/states.tsx';
import { ThemeButton } from '../ui/theme.tsx';

interface Section {
  readonly name: IconName;
  readonly title: string;
  /** A token that is bound to a tenant may see this section. */
  readonly isForTenants: boolean;
  Page(route: HashRoute): VNode;
}

const SECTIONS: readonly Section[] = [
  { name: 'cluster', title: 'Cluster', isForTenants: false, Page: ClusterPage },
  { name: 'apis', title: 'APIs', isForTenants: false, Page: ApisPage },
  { name: 'plans', title: 'Plans', isForTenants: false, Page: PlansPage },
  { name: 'keys', title: 'Keys', isForTenants: true, Page: KeysPage },
  { name: 'tenants', title: 'Tenants', isForTenants: true, Page: TenantsPage },
  { name: 'traffic', title: 'Traffic', isForTenants: true, Page: TrafficPage },
  { name: 'audit', title: 'Audit log', isForTenants: true, Page: AuditPage },
];

/** An error boundary, which keeps the navigation working when a page fails to render. */
function Contained({ children }: Parent): VNode {
  const [error] = useErrorBoundary();
  return error ? <Notice>This page cannot be shown: {String(error)}</Notice> : <div class="stack">{children}</div>;
}

export function Frame({ signOut }: { signOut(): Promise<void> }): VNode {
  const { name, role, tenant } = useSession();
  const route = useHashRoute();
  const main = useRef<HTMLElement>(null);
  const sections = SECTIONS.filter(({ isForTenants }) => isForTenants || tenant === null);
  const current = sections.find((each) => each.name === route.segments[0]) ?? (sections[0] as Section);
  const segments = current.name === route.segments[0] ? route.segments.slice(1) : [];
  return (
    <div class="frame">
      <header class="side">
        <div class="skip">
          <Button onClick={() => main.current?.focus()}>Skip to the content</Button>
        </div>
        <div class="brand">
          <Logo /> Conclave
        </div>
        <nav aria-label="Sections">
          {sections.map((section) => (
            <a key={section.name} href={`#/${section.name}`} aria-current={section === current ? 'page' : undefined}>
              <Icon name={section.name} />
              {section.title}
            </a>
          ))}
        </nav>
        <div class="account">
          <div>
            <strong>{name ?? 'Admin secret'}</strong>
            <small>{[words(role), tenant].filter(Boolean).join(' · ')}</small>
          </div>
          <ThemeButton />
          <SignOutButton signOut={signOut} />
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        <Contained key={`${current.name}/${segments[0]}`}>
          <current.Page segments={segments} query={route.query} />
        </Contained>
        <Toast />
      </main>
    </div>
  );
}
