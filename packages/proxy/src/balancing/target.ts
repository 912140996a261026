import type { Endpoint } from '../pool/endpoint.ts';
import type { Health } from './health.ts';

export interface Target {
  readonly endpoint: Endpoint;
  readonly weight: number;
  readonly rewritePath: ((pathAndQuery: string) => string) | undefined;
  readonly health: Health;
}
