import { z } from 'zod';
import type { Auth, CredentialSource } from '../model/index.ts';
import { type Fields, flag, section, struct, text } from './go-json.ts';
import { ifSet, type Rule, within } from './unenforced.ts';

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
};

export const authFields = {
  use_keyless: flag,
  strip_auth_data: flag,
  auth: section(sourceFields),
  auth_configs: section({ authToken: struct(sourceFields).optional() }),
};

const unenforcedSource = within({ use_certificate: ifSet, validate_signature: ifSet });

export const unenforcedAuth: Rule = within({
  use_basic_auth: ifSet,
  enable_jwt: ifSet,
  enable_signature_checking: ifSet,
  use_oauth2: ifSet,
  use_openid: ifSet,
  external_oauth: within({ enabled: ifSet }),
  use_go_plugin_auth: ifSet,
  enable_coprocess_auth: ifSet,
  custom_plugin_auth_enabled: ifSet,
  auth: unenforcedSource,
  auth_configs: within({ authtoken: unenforcedSource }),
});

function readSource(fields: Fields<typeof sourceFields>): CredentialSource {
  const name = (!fields.disable_header && fields.auth_header_name) || 'Authorization';
  return {
    header: fields.disable_header ? undefined : name.toLowerCase(),
    query: fields.use_param ? fields.param_name || name : undefined,
    cookie: fields.use_cookie ? fields.cookie_name || name : undefined,
  };
}

export function readAuth(fields: Fields<typeof authFields>): Auth {
  return {
    token: fields.use_keyless ? undefined : readSource(fields.auth_configs.authToken ?? fields.auth),
    strip: fields.strip_auth_data,
  };
}
