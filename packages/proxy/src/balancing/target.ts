import type { Endpoint } from '../outbound/endpoint.ts';
import type { Health } from './health.ts';

export interface Target {
  readonly endpoint: Endpoint;
  readonly weight: number;
  readonly locate: ((pathAndQuery: string) => string) | undefined;
  readonly health: Health;
}
