// `conclave/client`
export type { Fetch, FetchInit, Reply } from './attempt.ts';
export { Client } from './client.ts';
export { ClientError, type ErrorCode, type FailedAttempt, isClientError, NotSentError } from './errors.ts';
export type { ClusterEvent, EventOptions } from './events.ts';
export type { components, operations, paths } from './generated/openapi.ts';
export type * from './operations.ts';
export type { CallOptions, ClientOptions, UncheckedOptions } from './options.ts';
export { type Stream, Transport } from './transport.ts';
