// Fails to compile when a route's answer no longer has what the console reads of it.
import type {
  keyViewSchema,
  ownerViewSchema,
  planViewSchema,
  portalUserViewSchema,
  tenantViewSchema,
} from '@conclave/keys';
import type { z } from 'zod';
import type { sessionViewSchema } from './browser/sessions.ts';
import type { totalsSchema } from './routes/analytics.ts';
import type { appliedSchema } from './routes/apply.ts';
import type { clusterSchema } from './routes/cluster.ts';
import type { resultSchema } from './routes/debug-request.ts';
import type { historySchema } from './routes/definitions.ts';
import type { entrySchema } from './routes/tenancy/audit.ts';
import type { issuedSchema } from './routes/tenancy/common.ts';
import type { statusSchema } from './routes/upstreams.ts';
import type * as views from './views.ts';

type Gives<View, Schema extends { readonly _output: View }> = z.output<Schema>;

export type Matches = [
  Gives<views.Session, typeof sessionViewSchema>,
  Gives<views.Cluster, typeof clusterSchema>,
  Gives<{ items: views.Version[] }, typeof historySchema>,
  Gives<views.Preview, typeof appliedSchema>,
  Gives<views.Upstream, typeof statusSchema>,
  Gives<views.DebugResult, typeof resultSchema>,
  Gives<views.Plan, typeof planViewSchema>,
  Gives<views.Key, typeof keyViewSchema>,
  Gives<views.IssuedKey, typeof issuedSchema>,
  Gives<views.Tenant, typeof tenantViewSchema>,
  Gives<views.Owner, typeof ownerViewSchema>,
  Gives<views.PortalUser, typeof portalUserViewSchema>,
  Gives<views.Totals, typeof totalsSchema>,
  Gives<views.AuditEntry, typeof entrySchema>,
];
