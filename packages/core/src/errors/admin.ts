import type { ErrorEntries } from './entry.ts';

/** Why an admin request, a definition or a setting is refused. */
export const adminErrors = {
  analytics_off: { status: 409, message: 'Analytics are off; set enable_analytics' },
  admin_unauthorized: {
    status: 401,
    message: 'The admin secret is missing or wrong',
    tyk: { status: 403, message: 'Attempted administrative access with invalid or missing key!' },
  },
  admin_forbidden: { status: 403, message: 'This token may not do that' },
  admin_route_not_found: { status: 404, message: 'No such admin route' },
  origin_shared: {
    status: 403,
    message: 'This origin also proxies, so it gives no session; set control_api_port or console.hostname',
  },
  origin_foreign: {
    status: 403,
    message: "A session serves only its own origin's pages; a load balancer must pass the Host header on unchanged",
  },
  file_not_found: { status: 404, message: 'The console has no such file' },
  method_not_allowed: { status: 405, message: 'Method not supported' },
  malformed_json: { status: 400, message: 'The body is not valid JSON', tyk: { message: 'Request malformed' } },
  invalid_request: { status: 400, message: 'The request is not valid' },
  admin_body_too_large: { status: 413, message: 'The body is too large' },
  invalid_definition: { status: 400, message: 'The definition is not valid' },
  unsupported_definition: { status: 400, message: 'The definition asks for something that is not enforced' },
  api_not_found: { status: 404, message: 'API not found' },
  api_not_oas: {
    status: 400,
    message: 'The API is in the classic format; use /tyk/apis',
    tyk: { message: 'the requested API definition is in Tyk classic format, please use old api endpoint' },
  },
  api_is_oas: {
    status: 400,
    message: 'The API is in the OAS format; use /tyk/apis/oas',
    tyk: {
      message: 'this API endpoint only supports Tyk Classic APIs; please use the appropriate Tyk OAS API endpoint',
    },
  },
  oas_extension_missing: {
    status: 400,
    message: 'The document has no x-tyk-api-gateway; import it instead',
    tyk: { message: 'the payload should contain x-tyk-api-gateway' },
  },
  oas_extension_present: {
    status: 400,
    message: 'The document has x-tyk-api-gateway already; add it instead',
    tyk: { message: 'the import payload should not contain x-tyk-api-gateway' },
  },
  version_name_missing: { status: 422, message: 'The new version name is required' },
  policy_not_found: { status: 404, message: 'Policy not found' },
  certificate_not_found: {
    status: 404,
    message: 'Certificate not found',
    tyk: { message: 'Certificate with given SHA256 fingerprint not found' },
  },
  invalid_certificate: { status: 400, message: 'The certificate is not valid', tyk: { status: 403 } },
  certificate_exists: { status: 409, message: 'A certificate with this id already exists', tyk: { status: 403 } },
  api_id_mismatch: {
    status: 400,
    message: 'The api_id in the body differs from the one in the path',
    tyk: { message: 'Request APIID does not match that in Definition! For Update operations these must match.' },
  },
  policy_id_mismatch: {
    status: 400,
    message: 'The id in the body differs from the one in the path',
    tyk: { message: 'Request ID does not match that in policy! For Update operations these must match.' },
  },
  listen_path_taken: { status: 409, message: 'Another API has this domain and listen path' },
  revision_not_found: { status: 404, message: "The definition's history has no such version to go back to" },
  stale_write: { status: 412, message: 'The definition has changed since it was read' },
  too_many_definitions: { status: 409, message: 'The cluster holds as many definitions as it can' },
  too_many_listeners: { status: 503, message: 'This node has as many event streams open as it can' },
  trial_timed_out: { status: 504, message: 'No response began in the 20 seconds that a trial waits' },
  invalid_backup: { status: 400, message: 'The backup cannot be imported' },
  backup_needs_pepper: { status: 409, message: "The backup's keys need a pepper that this cluster lacks" },
  unreadable_file: { status: 400, message: 'Cannot read' },
  invalid_config: { status: 500, message: 'The config is not valid' },
} as const satisfies ErrorEntries;
