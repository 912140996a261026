import {
  type ErrorCode,
  type ErrorFormat,
  errorCatalogue,
  jsonError,
  type ResponseHead,
  withDetail,
} from '@conclave/core';
import { z } from 'zod';
import { defineFeature } from '../../pipeline/index.ts';

/** Both SDKs would sleep for any `Retry-After`, even until next month. */
const LONGEST_RETRY_SECONDS = 60;

const TYPES: Readonly<Record<number, string>> = {
  401: 'authentication_error',
  403: 'permission_error',
  404: 'not_found_error',
  429: 'rate_limit_error',
  504: 'timeout_error',
};

const typeOf = (status: number): string => TYPES[status] ?? (status < 500 ? 'invalid_request_error' : 'api_error');

/** The body of an error, as each provider's SDK reads it. `code` is ours. */
const BODIES = {
  openai(status: number, message: string, code: ErrorCode): object {
    const type = code === 'budget_exceeded' || code === 'quota_exceeded' ? 'insufficient_quota' : typeOf(status);
    return { error: { message, type, param: null, code } };
  },
  anthropic: (status: number, message: string, code: ErrorCode): object => ({
    type: 'error',
    error: { type: typeOf(status), message, code },
  }),
};

function formatOf(bodyOf: (typeof BODIES)[keyof typeof BODIES]): Pick<ErrorFormat, 'gateway'> {
  return {
    gateway(code, detail, custom) {
      const { status = errorCatalogue[code].status, message = withDetail(errorCatalogue[code].message, detail) } =
        custom ?? {};
      return jsonError(status, bodyOf(status, message, code));
    },
  };
}

function adviseOnRetry(head: ResponseHead): void {
  if (head.fromUpstream || head.status !== 429) return;
  head.setHeader('x-should-retry', String(Number(head.header('retry-after')) <= LONGEST_RETRY_SECONDS));
}

/** Writes the gateway's errors as the clients of a protocol expect them. It comes first, so that it has them all. */
export const protocol = defineFeature({
  name: 'protocol',
  schema: z.enum(['openai', 'anthropic']).describe('How its bodies are read, so that models and tokens can be metered'),
  create(name) {
    const format = formatOf(BODIES[name]);
    return {
      request({ exchange }) {
        exchange.errorFormat = format;
        exchange.onResponse(adviseOnRetry);
        return undefined;
      },
    };
  },
});
