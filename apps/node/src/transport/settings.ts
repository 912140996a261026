import { seconds, type Unenforced } from '../config/fields.ts';

export const transportFields = {
  proxy_default_timeout: seconds
    .default(0)
    .describe("Seconds to wait for the head of an upstream's answer; 0 means 30"),
};

/** Under `http_server_options`. */
export const transportServerFields = {};

export const unenforcedTransport: Unenforced = {
  'http_server_options.use_ssl': 'TLS',
  'http_server_options.max_request_body_size': 'a limit on the size of requests',
  'security.control_api_use_mutual_tls': 'a client certificate for the admin API',
  'security.pinned_public_keys': "pinning of upstreams' keys",
  proxy_ssl_min_version: 'a lowest TLS version for upstreams',
  proxy_ssl_ciphers: 'a list of ciphers for upstreams',
};
