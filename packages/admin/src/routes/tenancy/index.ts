export * from './audit.ts';
export * from './links.ts';
export * from './native-keys.ts';
export * from './owners.ts';
export * from './plans.ts';
export * from './self-service.ts';
export { tenantRoutes } from './tenants.ts';
export * from './tokens.ts';
