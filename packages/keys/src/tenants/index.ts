export * from './fields.ts';
export { JwtSubjects, jwtSubjectOf } from './jwt-subjects.ts';
export { Owners } from './owners.ts';
export * from './plans.ts';
export { isSubject, looksLikeJwt, rulesOf } from './provider.ts';
export { isSession, Sessions } from './sessions.ts';
export { Tenants } from './tenants.ts';
export * from './view.ts';
