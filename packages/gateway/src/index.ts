export { EventDispatcher } from './events/announcer.ts';
export * from './gateway.ts';
export { Inspector } from './inspection/inspector.ts';
export * from './inspection/serve.ts';
export * from './stages/auth/wrong-keys.ts';
export type { UpstreamSettings } from './stages/forward/spec.ts';
export * from './trial/trace.ts';
