export type { Balance, Limit } from '@conclave/store';
export { Limiter, type LimiterOptions } from './limiter.ts';
export type { LimitCallback, LimitCheck } from './ticket.ts';
