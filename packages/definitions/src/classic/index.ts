export { accessRightsField, readAccessRights, unenforcedRights } from './access.ts';
export { classicApiSchema, readApi } from './api.ts';
export * as goJson from './go-json.ts';
export { idSchema } from './id.ts';
export { allowanceFields, readAllowance, unenforcedLimits } from './limits.ts';
export { policySchema, readPolicy, readRetention, retentionFields } from './policy.ts';
export * as unenforced from './unenforced.ts';
