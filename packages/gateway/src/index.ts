export { Announcer } from './events/announcer.ts';
export { Gateway, type GatewayOptions } from './gateway.ts';
export { Inspector } from './inspection/inspector.ts';
export { serveInspections } from './inspection/serve.ts';
export { WrongKeys } from './stages/auth/wrong-keys.ts';
export type { UpstreamSettings } from './stages/forward/spec.ts';
export { traceOf } from './trial/trace.ts';
