import { parsedBy } from '@conclave/core';
import { MAX_URL_LENGTH, spanField, waitField } from '@conclave/definitions';
import { z } from 'zod';
import { headerValueOf } from '../../http/text.ts';
import { headerNameField, headerValueField, scalarField } from '../../pipeline/index.ts';
import {
  canonicalName,
  DESCRIBES_REQUEST,
  type HeaderLine,
  OF_THE_GATEWAY,
  OF_THE_TRANSPORT,
  OVERRIDES_REQUEST,
} from './headers.ts';

export interface ForwardAuthConfig {
  readonly url: string;
  readonly protocol: 'http' | 'opa';
  /** In lower case; undefined for the usual ones. */
  readonly sendHeaders: ReadonlySet<string> | undefined;
  /** Of the gateway's own, such as its token for the service. */
  readonly headers: readonly HeaderLine[];
  /** The canonical names of the client's headers that `headers`, or a password in the URL, take the place of. */
  readonly replacedHeaders: ReadonlySet<string>;
  /** In lower case. */
  readonly copyHeaders: readonly string[];
  readonly copyCookies: boolean | readonly string[];
  readonly timeoutMs: number;
  /** 0 for no cache. */
  readonly cacheMs: number;
}

const MAX_NAMES = 100;
const USUAL_TIMEOUT_MS = 5000;
const MAX_CACHE_MS = 10 * 60_000;

function checkUrl(text: string): string {
  const url = URL.parse(text);
  if (!url?.host || !/^(https?|h2c):$/.test(url.protocol))
    throw new Error('expected an http://, https:// or h2c:// URL');
  return text;
}

const isNot =
  (...kinds: RegExp[]) =>
  (name: string): boolean =>
    !kinds.some((kind) => kind.test(canonicalName(name)));

const urlField = z.string().max(MAX_URL_LENGTH).transform(parsedBy(checkUrl));
const nameField = headerNameField
  .refine((name) => !name.includes('*'), 'has *, but only whole names can be given')
  .refine(isNot(OF_THE_TRANSPORT), 'is set by the connection');
const ownNameField = nameField.refine(isNot(OF_THE_GATEWAY), 'is set by the gateway');
const sentNameField = nameField.refine(
  (name) => OF_THE_GATEWAY.test(canonicalName(name)) || isNot(DESCRIBES_REQUEST, OVERRIDES_REQUEST)(name),
  'is never sent, since a client could describe another request with it',
);

/** Unlike `oneOrMore`, it takes an empty list. */
const namesField = (name: z.ZodType<string, string>) =>
  z.union([name, z.array(name).max(MAX_NAMES)]).transform((names) => [names].flat());

const longForm = z.strictObject({
  url: urlField.describe('The service. A user and a password in it are sent as basic authentication'),
  protocol: z
    .enum(['http', 'opa'])
    .optional()
    .describe("`opa` posts the request to OPA's data API. That is the default for a URL with `/v1/data`"),
  send_headers: namesField(sentNameField)
    .optional()
    .describe("The only headers of the client's that the service gets; nearly all by default"),
  headers: z
    .record(ownNameField, scalarField.pipe(headerValueField))
    .refine((headers) => Object.keys(headers).length <= MAX_NAMES, `has more than ${MAX_NAMES} headers`)
    .optional()
    .describe('Fixed headers for the service, by name'),
  copy_headers: namesField(ownNameField)
    .optional()
    .describe("Headers of the service's response that the upstream gets. A client's own are always removed"),
  copy_cookies: z
    .union([z.boolean(), namesField(headerNameField)])
    .optional()
    .describe('The cookies that the client gets when the service admits a request: their names, or `true` for all'),
  timeout: waitField.optional().describe('For the whole response of the service; 5s by default'),
  cache: z
    .union([spanField.refine((ms) => ms <= MAX_CACHE_MS, 'expected at most 10m'), z.literal(false)])
    .optional()
    .describe('For how long an identical request is admitted without asking again, up to 10m; off by default'),
});

function configOf(fields: z.output<typeof longForm>): ForwardAuthConfig {
  const { url, send_headers, copy_headers = [], copy_cookies = false, timeout = USUAL_TIMEOUT_MS, cache } = fields;
  const { pathname, username, password } = new URL(url);
  const headers = Object.entries(fields.headers ?? {}).map(([name, value]) => [name, headerValueOf(value)] as const);
  const lower = (names: readonly string[]): Set<string> => new Set(names.map((name) => name.toLowerCase()));
  return {
    url,
    // OPA responds with 200 to a request that it denies, so its URL must never be taken for a plain service's.
    protocol: fields.protocol ?? (/\/v[01]\/data(\/|$)/.test(pathname) ? 'opa' : 'http'),
    sendHeaders: send_headers && lower(send_headers),
    headers,
    replacedHeaders: new Set([
      ...headers.map(([name]) => canonicalName(name)),
      ...(username || password ? ['authorization'] : []),
    ]),
    copyHeaders: [...lower(copy_headers)],
    copyCookies: copy_cookies,
    timeoutMs: timeout,
    cacheMs: cache || 0,
  };
}

export const forwardAuthSchema = z
  .union([urlField, longForm])
  .describe('Asks another service whether a request may pass, in addition to `auth`. Its URL, or these fields')
  .transform((written) => configOf(typeof written === 'string' ? { url: written } : written));
