import { spanField } from '@conclave/definitions';
import { z } from 'zod';
import { headerNameField, methodNameField, oneOrMore } from '../../pipeline/index.ts';

export interface CorsPolicy {
  /** In lower case; each may hold one `*`. */
  readonly origins: readonly string[];
  readonly methods: readonly string[];
  /** In lower case; `*` stands for any. */
  readonly headers: readonly string[];
  readonly exposedHeaders: readonly string[];
  readonly credentials: boolean;
  /** 0 leaves it to the browser, and less forbids caching a preflight. */
  readonly maxAgeSeconds: number;
}

export interface CorsConfig {
  readonly policy?: CorsPolicy | undefined;
  /** An OPTIONS request goes to the upstream as it is, with no key. */
  readonly passesOptions: boolean;
}

const MAX_NAMES = 1000;
const USUAL_METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** Such as `https://*` and `*.com`. A lone `*` gets no credentials. */
const ANY_SITE = /^(?!\*$)([a-z][\w+.-]*:\/\/)?\*(\.(?!localhost|test|local|internal)\w+)?(:\d+)?$/;

const originField = z
  .string()
  .toLowerCase()
  .regex(
    /^(null|[^*/\s]*\*[^*/\s]*|[a-z][\w+.-]*:\/\/(?!.*\*.*\*)[^/\s]+)$/,
    'expected an origin such as https://app.example.com, with no path',
  );

const longForm = z
  .strictObject({
    origins: oneOrMore(originField, MAX_NAMES)
      .optional()
      .describe('Each may hold one `*`; required unless `pass_options` is alone'),
    methods: oneOrMore(methodNameField, MAX_NAMES)
      .optional()
      .describe(`By default ${USUAL_METHODS.join(', ')}`),
    headers: oneOrMore(headerNameField, MAX_NAMES).optional().describe('What a request may have; any by default'),
    expose_headers: oneOrMore(headerNameField, MAX_NAMES).optional().describe('What a page may read of a response'),
    credentials: z.boolean().optional().describe('Cookies may be sent, from origins that are listed'),
    max_age: spanField.optional().describe('How long a browser keeps the response to a preflight'),
    pass_options: z.boolean().optional().describe('OPTIONS goes to the upstream, with no key'),
  })
  .refine(({ pass_options, ...rest }) => rest.origins || (pass_options && Object.keys(rest).length === 0), {
    path: ['origins'],
    error: 'is required',
  })
  .refine(
    ({ origins, credentials }) =>
      !credentials ||
      !origins ||
      (origins.some((origin) => origin !== '*') && !origins.some((origin) => ANY_SITE.test(origin))),
    {
      path: ['credentials'],
      error: 'would let every site act as the user; list the origins',
    },
  );

export const corsSchema = z
  .union([z.literal(true), longForm])
  .describe('Lets pages of other origins call the API. `true` allows every origin')
  .transform((written): CorsConfig => {
    const fields: z.output<typeof longForm> = written === true ? { origins: ['*'] } : written;
    const { origins, methods = USUAL_METHODS, headers = ['*'], max_age: maxAgeMs } = fields;
    const policy = origins && {
      origins,
      methods,
      headers: headers.map((name) => name.toLowerCase()),
      exposedHeaders: fields.expose_headers ?? [],
      credentials: fields.credentials === true,
      maxAgeSeconds: maxAgeMs === 0 ? -1 : Math.ceil((maxAgeMs ?? 0) / 1000),
    };
    return { policy, passesOptions: fields.pass_options === true };
  });
