import { isJsonObject, type JsonObject } from '@conclave/core';
import { settingsSchema, unenforcedSettings } from '../config/schema.ts';
import { shapeOf } from '../config/shape.ts';
import { isSet } from '../config/tidy.ts';
import { differs, type Finding, same, unsupported } from './finding.ts';

const EXACT = 'ignored; every limit is exact across nodes';
const LIVE = 'ignored; a change is live on every node at once';
const NO_PLUGINS = 'ignored; an API that uses a plugin is refused';

/** By the start of a setting's path. */
const IGNORED: readonly [RegExp, string][] = [
  [/^(drl_|enable_(redis_rolling|sentinel_rate|non_transactional_rate|fixed_window_rate)_limiter)/, EXACT],
  [/^(suppress_redis_signal_reload|reload_)/, LIVE],
  [/^local_session_cache/, 'ignored; a changed key counts at the next request'],
  [/^(enable_jsvm|jsvm_|coprocess_options|enable_bundle|bundle_|middleware_path|tyk_js_path)/, NO_PLUGINS],
  [/^http_server_options\.xff_depth/, 'ignored; X-Forwarded-For counts only from trusted_proxies'],
  [/^http_server_options\.skip_url_cleaning/, 'ignored; dot segments and doubled slashes are always resolved'],
  [/^(template_path|override_messages|error_overrides)/, "ignored; errors have Tyk's usual JSON bodies"],
  [/^event_handlers/, 'ignored; only the event_handlers of an API are run'],
  [/^db_app_conf_options/, 'ignored; every node serves every API, whatever its tags'],
];

/** Settings that are read, and that do not do all that they do in Tyk. */
const ALTERED: readonly [RegExp, string][] = [
  [/^enable_analytics$/, 'the master sends records to analytics_config.sinks; Tyk Pump gets none'],
  [/^opentelemetry\.(traces\.)?enabled$/, 'spans go over OTLP/HTTP only, so exporter must be http'],
];

/** They tune Tyk's own process, and no client can tell. */
const NEEDLESS =
  /^(storage\.optimisation_|pid_file_location|max_idle_connections|max_conn_time|dns_cache|node_secret|optimisations_|policies\.allow_explicit_policy_id|experimental_process_org_off_thread)/;

const ALWAYS: readonly Finding[] = [
  differs('changes', 'live on every node at once, with no reload'),
  differs('limits', 'exact across nodes, and a refused request uses up nothing'),
  differs('X-Forwarded-For', 'counts only from trusted_proxies; behind a load balancer, set that'),
  differs('unclean paths', 'resolved, not redirected'),
  differs('a Redis outage', 'gives 503, not 401 or 403'),
];

interface Survey {
  /** The config without what would keep it from loading. */
  readonly usable: JsonObject;
  readonly findings: Finding[];
}

function refusalOf(path: string, value: unknown): string | undefined {
  if (path === 'policies.policy_source') return value && value !== 'file' ? 'policies from a service' : undefined;
  return isSet(value) && Object.hasOwn(unenforcedSettings, path) ? unenforcedSettings[path] : undefined;
}

function survey(group: JsonObject, shape: ReturnType<typeof shapeOf>, prefix: string, findings: Finding[]): JsonObject {
  const usable: JsonObject = {};
  for (const [written, value] of Object.entries(group)) {
    const name = written.toLowerCase();
    const path = prefix + name;
    const refusal = refusalOf(path, value);
    const schema = shape && Object.hasOwn(shape, name) ? shape[name] : undefined;
    const holdsRefusals = Object.keys(unenforcedSettings).some((other) => other.startsWith(`${path}.`));
    if (refusal) findings.push(unsupported(path, `${refusal}; a node refuses to start with it`));
    else if (isJsonObject(value) && ((schema && shapeOf(schema)) || holdsRefusals)) {
      usable[written] = survey(value, schema && shapeOf(schema), `${path}.`, findings);
    } else {
      usable[written] = value;
      const note = IGNORED.find(([pattern]) => pattern.test(path))?.[1] ?? 'ignored';
      const altered = ALTERED.find(([pattern]) => pattern.test(path))?.[1];
      const isSame = !altered && (schema || NEEDLESS.test(path));
      if (isSet(value)) findings.push(isSame ? same(path) : differs(path, altered ?? note));
    }
  }
  return usable;
}

export function surveySettings(document: JsonObject): Survey {
  const findings = [...ALWAYS];
  return { usable: survey(document, shapeOf(settingsSchema), '', findings), findings };
}
