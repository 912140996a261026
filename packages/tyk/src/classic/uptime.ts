import { parsedBy } from '@conclave/core';
import { MAX_URL_LENGTH, parseCheckUrl, type UptimeCheck } from '@conclave/definitions';
import { z } from 'zod';
import { type Fields, flag, list, number, section, struct } from './go-json.ts';
import { each, type FieldRule, ifNot, ifSet, isOn, unless, within } from './unsupported.ts';

export const MAX_CHECKS = 1000;
const MAX_TIMEOUT_NS = 3600e9;
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

/** The classic and OAS formats have the same names for these fields. */
export const checkFields = {
  url: z.string().max(MAX_URL_LENGTH).transform(parsedBy(parseCheckUrl)),
  method: z
    .string()
    .toUpperCase()
    .regex(/^(?!CONNECT$)[A-Z_-]*$/, 'is not a method')
    .default(''),
  headers: z.record(z.string().regex(TOKEN), z.string().regex(/^\P{Cc}*$/u, 'is not a header value')).default({}),
  body: z.base64().default(''),
};

const check = struct({
  ...checkFields,
  timeout: number.refine(
    (ns) => ns === 0 || (ns >= 1e6 && ns <= MAX_TIMEOUT_NS),
    'is in nanoseconds, from 1 ms to 1 h',
  ),
});

export const uptimeFields = {
  uptime_tests: z
    .preprocess(
      (tests) => (isOn(tests, 'disabled') ? {} : tests),
      section({ disabled: flag, check_list: list(check, MAX_CHECKS) }),
    )
    .prefault({}),
};

export const unsupportedUptime: FieldRule = unless(
  'disabled',
  each(within({ protocol: ifNot('http', 'https'), enable_proxy_protocol: ifSet, commands: ifSet })),
);

export function checkOf({ url, method, headers, body }: Fields<typeof checkFields>, timeoutMs: number): UptimeCheck {
  return { ...url, method: method || 'GET', headers, body, timeoutMs: timeoutMs || undefined };
}

export function readChecks({ uptime_tests }: Fields<typeof uptimeFields>): UptimeCheck[] {
  return uptime_tests.check_list.map((each) => checkOf(each, Math.ceil(each.timeout / 1e6)));
}
