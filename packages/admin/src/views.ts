// What the console reads of the API's answers. It imports nothing, so that a browser's build needs no server code;
// `views-match.ts` holds it to the routes' schemas.

export type Role = 'viewer' | 'key_manager' | 'admin';

export interface Page<Item> {
  readonly items: readonly Item[];
  readonly next_cursor: string | null;
}

export interface Named {
  readonly id: string;
  readonly name: string | null;
}

export interface Session extends Named {
  readonly actor: string;
  readonly role: Role;
  readonly tenant: string | null;
}

export interface ClusterNode {
  readonly id: string;
  readonly rank: number;
  readonly master: boolean;
  readonly version: string;
  readonly started_at: string;
  readonly applied_revision: number | null;
  readonly heartbeat_age_ms: number | null;
}

export interface Cluster {
  readonly self: string | null;
  readonly master: { readonly id: string };
  readonly term: number;
  readonly revision: number;
  readonly recovering: boolean;
  readonly nodes: readonly ClusterNode[];
}

export interface Version {
  readonly revision: number;
  readonly updated_at: string;
  readonly actor: string;
  readonly document: Record<string, unknown> | null;
}

export interface Preview {
  readonly revision: number;
  readonly changes: readonly { readonly action: 'added' | 'modified' | 'deleted' }[];
  readonly refusals: readonly { readonly error: string }[];
}

export interface Upstream {
  readonly id: string;
  readonly targets: readonly { readonly target: string; readonly weight: number; readonly state: string }[];
  readonly breakers: readonly { readonly name: string; readonly state: string }[];
}

export interface DebugResult {
  readonly status: number;
  readonly headers: readonly (readonly [string, string])[];
  readonly body: string;
  readonly truncated: boolean;
  readonly code: string | null;
  readonly rule: string | null;
  readonly api: string | null;
  readonly upstream: string | null;
  readonly duration_ms: number;
  readonly steps: readonly { readonly stage: string; readonly outcome: string }[];
}

export interface Allowance {
  readonly max: number;
  readonly period_seconds?: number;
  readonly calendar_month?: boolean;
}

export interface Limit extends Allowance {
  readonly kind: 'rate' | 'quota';
  readonly remaining: number;
  readonly resets_at: string | null;
}

export interface Plan extends Named {
  readonly tenant: string | null;
  readonly shared: boolean;
  readonly apis: readonly string[] | null;
  readonly rate_limit: Allowance | null;
  readonly quota: Allowance | null;
  readonly pooled: boolean;
  readonly max_keys: number | null;
}

export interface Key {
  readonly id: string;
  readonly tenant: string;
  readonly owner: string | null;
  readonly name: string;
  readonly description: string | null;
  readonly display: string;
  readonly status: string;
  readonly plan: string | null;
  readonly apis: readonly string[] | null;
  readonly scopes: readonly string[];
  readonly allowed_ips: readonly string[];
  readonly created_at: string;
  readonly created_by: string;
  readonly expires_at: string | null;
  readonly revoke_reason: string | null;
  readonly last_used_at: string | null;
  readonly last_ip: string | null;
  readonly use_count: number;
  readonly limits: readonly Limit[];
}

export interface IssuedKey {
  readonly name: string;
  readonly key: string;
  readonly signing_secret?: string;
  readonly warnings?: readonly string[];
}

export interface Tenant extends Named {
  readonly plan: string | null;
  readonly disabled: boolean;
  readonly active_keys: number;
  readonly created_at: string;
}

export interface Owner extends Named {
  readonly type: 'user' | 'group';
  readonly permissions: readonly string[];
  readonly manages_tenant?: boolean;
}

export interface DailyUse {
  readonly date: string;
  readonly requests: number;
}

export interface PortalUser {
  readonly tenant: Named;
  readonly user: Named | null;
  readonly plan: Named | null;
  readonly active_keys: number;
  readonly limits: readonly Limit[];
  readonly apis: readonly Named[];
  readonly usage: readonly DailyUse[];
}

export interface Figures {
  readonly requests: number;
  readonly client_errors: number;
  readonly server_errors: number;
  readonly refused: number;
  readonly latency_ms: Readonly<Record<'p50' | 'p95' | 'p99', number | null>>;
}

export interface Ranked extends Figures {
  readonly value: string;
}

export interface Totals {
  readonly resolution: string;
  readonly total: Figures;
  readonly series: readonly (Figures & { readonly time: string })[];
  readonly groups: Partial<Record<'api' | 'key' | 'reason', readonly Ranked[]>>;
}

export interface AuditEntry {
  readonly id: string;
  readonly time: string;
  readonly actor: string;
  readonly tenant: string | null;
  readonly action: string;
  readonly object: string;
  readonly outcome: 'done' | 'denied';
  readonly address: string | null;
  readonly detail: Record<string, unknown>;
}
