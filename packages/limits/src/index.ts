export type { Balance, Limit } from '@conclave/store';
export type { LimitCallback, LimitCheck } from './limit-check.ts';
export { Limiter, type LimiterOptions } from './limiter.ts';
