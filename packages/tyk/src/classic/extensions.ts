import { each, type FieldRule, harmless, ifAnyEnabled, ifNot, ifSet, unless, within } from './unsupported.ts';

const provider = within({ name: ifNot('default'), storage_engine: ifSet });

/** Plugins, other protocols and hooks. */
export const unsupportedExtensions: FieldRule = within({
  custom_middleware: within(
    {
      driver: harmless,
      id_extractor: harmless,
      auth_check: within({ name: unless('disabled', ifSet), path: unless('disabled', ifSet) }),
    },
    ifAnyEnabled,
  ),
  custom_middleware_bundle: unless('custom_middleware_bundle_disabled', ifSet),
  analytics_plugin: within({ enable: ifSet }),
  // `response_body_transform` only runs body transforms, which are rejected where they are written.
  response_processors: each(within({ name: ifNot('header_injector', 'response_body_transform') })),
  error_overrides: unless('error_overrides_disabled', ifSet),
  auth_provider: provider,
  session_provider: provider,
  graphql: within({ enabled: ifSet }),
  json_rpc_version: ifSet,
  application_protocol: ifSet,
  is_oas: ifSet,
  'x-tyk-api-gateway': ifSet,
});
