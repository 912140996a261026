// A node of the first release reads only Tyk's format. It would pass over an API that has plugins, and give its
// requests to any API with a shorter path. So such an API is stored inside one that this node reads, and that only
// responds with 503.
import { isJsonObject, type JsonObject } from '@conclave/core';

const INNER = 'x-conclave-api';
/** Any other method gets 403. */
const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];

const REPLY = {
  action: 'reply',
  code: 503,
  headers: { 'Content-Type': 'application/json' },
  data: '{"error":"This node is too old to run a plugin that the API needs; upgrade it","code":"plugin_unavailable"}',
};

const ALLOWED = [{ path: '/.*', method_actions: Object.fromEntries(METHODS.map((method) => [method, REPLY])) }];

/** The document itself where the API takes no request from a client, or a variable hides which. */
export function withinPlaceholder(document: JsonObject): JsonObject {
  const { id, path = '/', host = '', active, internal } = document;
  const isKnown = typeof path === 'string' && typeof host === 'string' && !`${host}${path}`.includes('${');
  if (!isKnown || active === false || internal === true) return document;
  const stem = path.replace(/\/$/, '');
  return {
    api_id: id,
    name: id,
    active: true,
    use_keyless: true,
    domain: host.replace(/^\*\./, '{any}.'),
    // Whole segments, whatever that node's settings say.
    proxy: { listen_path: stem ? `${stem}{rest:(?:/.*)?$}` : '/', target_url: 'http://upstream.invalid' },
    version_data: {
      not_versioned: true,
      versions: { Default: { name: 'Default', use_extended_paths: true, extended_paths: { white_list: ALLOWED } } },
    },
    [INNER]: document,
  };
}

export function insidePlaceholder(document: JsonObject): JsonObject | undefined {
  const inner = document[INNER];
  return isJsonObject(inner) && inner.id === document.api_id ? inner : undefined;
}
