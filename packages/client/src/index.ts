// `conclave/client`
export type { Fetch, FetchInit, Reply } from './attempt.ts';
export { Client } from './client.ts';
export { ClientError, type ErrorCode, type FailedAttempt, isClientError, NotSentError } from './errors.ts';
export type { ClusterEvent, EventOptions } from './events.ts';
export type { components, operations, paths } from './generated/openapi.ts';
export type { Caller } from './middleware/decision.ts';
export { callerOf, type ExpressRequest, expressKeyAuth } from './middleware/express.ts';
export { type CallerEnv, type HonoContext, honoKeyAuth } from './middleware/hono.ts';
export type { KeyAuthOptions } from './middleware/verify.ts';
export type * from './operations.ts';
export type { CallOptions, ClientOptions, UncheckedOptions } from './options.ts';
export { type Stream, Transport } from './transport.ts';
