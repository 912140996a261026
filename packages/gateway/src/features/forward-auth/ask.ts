import { ConclaveError, type ErrorCode } from '@conclave/core';
import { type RequestContext, type SubrequestDeps, subrequest } from '../../pipeline/index.ts';
import type { Check } from './check.ts';
import type { ForwardAuthConfig } from './config.ts';
import { http } from './http.ts';
import { opa } from './opa.ts';
import type { Decision } from './protocol.ts';

const PROTOCOLS = { http, opa };

const CAUSES: Partial<Record<ErrorCode, string>> = {
  upstream_timeout: 'it did not respond in time',
  upstream_busy: 'too many requests are waiting for it',
  upstream_malformed: 'its response is malformed',
  response_too_large: 'its response is too large',
};

/** The decision on the first check, unless a later one is not admitted. Throws only if the client has left. */
export async function ask(
  ctx: RequestContext,
  checks: readonly Check[],
  config: ForwardAuthConfig,
  deps: SubrequestDeps,
): Promise<Decision> {
  const { request, decide } = PROTOCOLS[config.protocol];
  const deadline = performance.now() + config.timeoutMs;
  let first: Decision | undefined;
  try {
    for (const check of checks) {
      const timeoutMs = Math.max(1, Math.ceil(deadline - performance.now()));
      const response = await subrequest(ctx, { ...request(check, config), url: config.url, timeoutMs }, deps);
      const decision = decide(response, config);
      if (decision.kind !== 'allowed') return decision;
      first ??= decision;
    }
  } catch (error) {
    if (!(error instanceof ConclaveError) || error.code === 'client_closed') throw error;
    return { kind: 'failed', cause: CAUSES[error.code] ?? 'the connection failed' };
  }
  return first as Decision;
}
