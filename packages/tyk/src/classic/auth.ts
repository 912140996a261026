import { ConclaveError, validate } from '@conclave/core';
import type { Auth, AuthMethod, BasicAuth, CredentialSource, TokenAuth } from '@conclave/definitions';
import { z } from 'zod';
import { idInToken } from '../token.ts';
import { type Fields, flag, integer, list, number, parsedBy, section, struct, text } from './go-json.ts';
import { jwtFields, readJwt } from './jwt.ts';
import { statusField } from './lists.ts';
import { optionalExpression } from './rewrites.ts';
import { parseTemplate } from './template.ts';
import { type FieldRule, ifSet, within } from './unsupported.ts';

const DEFAULT_PASSWORD_CACHE_SECONDS = 60;
/** Each second of it costs a wrong signature two digests. */
const MAX_SIGNATURE_SKEW_SECONDS = 3600;
const DIGESTS = new Map<string, 'md5' | 'sha256'>([
  ['MasheryMD5', 'md5'],
  ['MasherySHA256', 'sha256'],
]);
const IDENTITIES = new Map<string, AuthMethod>([
  ['auth_token', 'token'],
  ['basic_auth_user', 'basic'],
  ['jwt_claim', 'jwt'],
  ['hmac_key', 'hmac'],
]);

/** The order in which Tyk tries them. */
export const AUTH_METHODS: readonly AuthMethod[] = ['basic', 'hmac', 'jwt', 'token'];

const sourceFields = {
  auth_header_name: z
    .string()
    .regex(/^[\w!#$%&'*+.^`|~-]*$/, 'is not a header name')
    .default(''),
  disable_header: flag,
  use_param: flag,
  param_name: text,
  use_cookie: flag,
  cookie_name: text,
  validate_signature: flag,
  signature: section({
    algorithm: text,
    header: text,
    use_param: flag,
    param_name: text,
    secret: text.transform(parsedBy(parseTemplate)),
    allowed_clock_skew: z.int().max(MAX_SIGNATURE_SKEW_SECONDS).default(0),
    error_code: statusField,
    error_message: text,
  }),
};

const source = struct(sourceFields).optional();
const USUAL_SOURCE = struct(sourceFields).parse({});

export const authFields = {
  use_keyless: flag,
  strip_auth_data: flag,
  auth: section(sourceFields),
  auth_configs: section({ authToken: source, basic: source, jwt: source, hmac: source }),
  base_identity_provided_by: text,
  use_standard_auth: flag,
  use_basic_auth: flag,
  basic_auth: section({
    disable_caching: flag,
    cache_ttl: integer,
    extract_from_body: flag,
    body_user_regexp: optionalExpression,
    body_password_regexp: optionalExpression,
  }),
  enable_signature_checking: flag,
  hmac_allowed_clock_skew: number,
  hmac_allowed_algorithms: list(z.string(), 16),
  ...jwtFields,
};

const unsupportedSource = within({ use_certificate: ifSet });

export const unsupportedAuth: FieldRule = within({
  use_oauth2: ifSet,
  use_openid: ifSet,
  external_oauth: within({ enabled: ifSet }),
  use_go_plugin_auth: ifSet,
  enable_coprocess_auth: ifSet,
  custom_plugin_auth_enabled: ifSet,
  auth: unsupportedSource,
  auth_configs: within({ authtoken: unsupportedSource }),
});

function readSource(fields: Fields<typeof sourceFields>): CredentialSource {
  const name = (!fields.disable_header && fields.auth_header_name) || 'Authorization';
  return {
    header: fields.disable_header ? undefined : name.toLowerCase(),
    query: fields.use_param ? fields.param_name || name : undefined,
    cookie: fields.use_cookie ? fields.cookie_name || name : undefined,
  };
}

function readToken(fields: Fields<typeof sourceFields>): TokenAuth {
  if (!fields.validate_signature) return { ...readSource(fields), signature: undefined };
  const { algorithm, header, use_param, param_name, secret, allowed_clock_skew, error_code, error_message } =
    fields.signature;
  const digest = DIGESTS.get(algorithm);
  if (!digest)
    throw new ConclaveError('invalid_definition', 'signature.algorithm: must be MasheryMD5 or MasherySHA256');
  const signature = {
    header: header.toLowerCase() || undefined,
    query: param_name || (use_param ? header : undefined),
    cookie: undefined,
    digest,
    secret,
    shortName: idInToken,
    skewSeconds: Math.max(0, allowed_clock_skew),
    status: error_code || undefined,
    message: error_message || undefined,
  };
  return { ...readSource(fields), signature };
}

/** Reads an entry of `auth_configs` as the place of a token. */
export function readTokenConfig(config: unknown): TokenAuth {
  return readToken(validate(source, config, 'invalid_definition') ?? USUAL_SOURCE);
}

function readBasic({ basic_auth: fields, auth_configs }: Fields<typeof authFields>): BasicAuth {
  const { body_user_regexp: user, body_password_regexp: password } = fields;
  const inBody = fields.extract_from_body && user?.groupCount && password?.groupCount ? { user, password } : undefined;
  if (fields.extract_from_body && !inBody) {
    throw new ConclaveError(
      'invalid_definition',
      'basic_auth: body_user_regexp and body_password_regexp each need a group',
    );
  }
  const seconds = fields.cache_ttl > 0 ? fields.cache_ttl : DEFAULT_PASSWORD_CACHE_SECONDS;
  return {
    ...readSource(auth_configs.basic ?? USUAL_SOURCE),
    inBody,
    cacheMs: fields.disable_caching ? 0 : seconds * 1000,
  };
}

export function readAuth(fields: Fields<typeof authFields>): Auth {
  const { auth_configs: sources, use_basic_auth: basic, enable_jwt: jwt, enable_signature_checking: hmac } = fields;
  const chosen = { basic, hmac, jwt, token: fields.use_standard_auth || !(basic || hmac || jwt) };
  const methods = fields.use_keyless ? [] : AUTH_METHODS.filter((method) => chosen[method]);
  const identity =
    methods.find((method) => method === IDENTITIES.get(fields.base_identity_provided_by)) ?? methods.at(-1);
  return {
    requirements: identity ? [{ methods, identity }] : [],
    token: methods.includes('token') ? readToken(sources.authToken ?? fields.auth) : undefined,
    basic: methods.includes('basic') ? readBasic(fields) : undefined,
    jwt: methods.includes('jwt') ? readJwt(fields, readSource(sources.jwt ?? fields.auth)) : undefined,
    hmac: methods.includes('hmac')
      ? {
          ...readSource(sources.hmac ?? USUAL_SOURCE),
          algorithms: fields.hmac_allowed_algorithms,
          skewMs: fields.hmac_allowed_clock_skew > 0 ? fields.hmac_allowed_clock_skew : Infinity,
        }
      : undefined,
    strip: fields.strip_auth_data,
  };
}
