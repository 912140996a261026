export { claimAt, scopesIn } from './claims.ts';
export { JWT_ERRORS, type Jwt, type JwtFailure, type JwtRules, JwtVerifier, peekJwt } from './verifier.ts';
