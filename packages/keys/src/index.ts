export * from './all-keys.ts';
export * from './backup/audit.ts';
export * from './backup/native.ts';
export * from './backup/section.ts';
export * from './grant/entitlements.ts';
export * from './grant/grant.ts';
export * from './grant/key-owner.ts';
export * from './grant/sources.ts';
export * from './grant/terms.ts';
export type { ImportFormat } from './import-formats.ts';
export { identityOf, importSchema } from './imported/fields.ts';
export { Importer } from './imported/importer.ts';
export { claimAt, scopesIn } from './jwt/claims.ts';
export { JWT_ERRORS, type Jwt, type JwtRules, JwtVerifier, peekJwt } from './jwt/verifier.ts';
export { Keyring, type Lookup } from './keyring.ts';
export type { KeyContext, NativeKeySettings } from './native/context.ts';
export * from './native/expiry.ts';
export * from './native/fields.ts';
export { NativeKeys } from './native/lifecycle.ts';
export type { Manager } from './native/manager.ts';
export { readDailyUses, UsageMeter } from './native/meter.ts';
export * from './native/plan-lookup.ts';
export type { Issued } from './native/proof.ts';
export { type KeyRecord, STATUSES } from './native/record.ts';
export { Resets } from './native/reset.ts';
export * from './native/verify.ts';
export { describeKey, forSelfService, type KeyView, keyViewSchema, viewKeys } from './native/view.ts';
export * from './pepper-report.ts';
export * from './portal/usage.ts';
export { type PortalUser, PortalUsers } from './portal/users.ts';
export type { Signer } from './signing/record.ts';
export { keyIdOf, type VerifiedSignature, verifyBody, verifySignature } from './signing/verify.ts';
export { AuditLog } from './storage/audit-log.ts';
export * from './storage/fields.ts';
export { auditLogsOf } from './storage/names.ts';
export { pagingFields } from './storage/pages.ts';
export { generationOf, type Tenant } from './storage/tenants.ts';
export * from './storage/transactions.ts';
export { DeclaredTenants } from './tenants/declared.ts';
export {
  type NewTenant,
  newOwnerSchema,
  newTenantSchema,
  ownerEditSchema,
  tenantEditSchema,
} from './tenants/fields.ts';
export * from './tenants/jwt-subjects.ts';
export { Owners } from './tenants/owners.ts';
export * from './tenants/plans.ts';
export * from './tenants/provider.ts';
export { isSession, Sessions } from './tenants/sessions.ts';
export { Tenants } from './tenants/tenants.ts';
export * from './tenants/view.ts';
export { type AdminToken, AdminTokens, ROLES, type Role, tokenStatusOf } from './tokens/admin-tokens.ts';
export { type ConsoleSession, ConsoleSessions } from './tokens/console-sessions.ts';
