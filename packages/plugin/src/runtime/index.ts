// What a node shares with `testPlugin`, so that a plugin meets the same rules in both.
export type { Caller, Context, Hooks, Identity, Log, Outcome, Plugin, ResponseContext, Store } from '../types.ts';
export * from './body.ts';
export * from './config.ts';
export * from './context.ts';
export * from './headers.ts';
export * from './hooks.ts';
export * from './services.ts';
