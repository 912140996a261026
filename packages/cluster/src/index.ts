export * from './cluster.ts';
export * from './events/command.ts';
export type { ClusterEvent, EventLog } from './events/log.ts';
export * from './events/receiver.ts';
export * from './events/webhook.ts';
export type { MasterReport, NodeReport } from './membership/report.ts';
export type { SecretChange } from './membership/secrets.ts';
export { FORWARD_PATH, MAX_ENVELOPE_BYTES, PEER_TOKEN_HEADER } from './writes/peer-client.ts';
export * from './writes/request.ts';
