export * from './digest.ts';
export * from './embedded/store.ts';
export * from './format.ts';
export * from './plan.ts';
export * from './port.ts';
export type { Endpoint, RedisOptions } from './redis/options.ts';
export * from './redis/store.ts';
export * from './audit.ts';
export * from './calendar.ts';
