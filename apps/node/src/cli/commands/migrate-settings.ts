import { isJsonObject, type JsonObject } from '@conclave/core';
import { differs, type Finding, same, unsupported } from '@conclave/tyk';
import { isSettingVariable, isSwitchedOn, settingOfVariable } from '../../config/environment.ts';
import { isSet } from '../../config/normalize.ts';
import { isUnsupportedReference } from '../../config/references.ts';
import { settingsSchema, unsupportedSettings } from '../../config/schema.ts';
import { shapeOf } from '../../config/shape.ts';

const EXACT = 'ignored; every limit is exact across nodes';
const LIVE = 'ignored; a change is live on every node at once';
const NO_PLUGINS = 'ignored; an API that uses a plugin is refused';

/** Notes for ignored settings, by the start of the setting's path. */
const IGNORED: readonly [RegExp, string][] = [
  [/^(drl_|enable_(redis_rolling|sentinel_rate|non_transactional_rate|fixed_window_rate)_limiter)/, EXACT],
  [/^(suppress_redis_signal_reload|reload_)/, LIVE],
  [/^local_session_cache/, 'ignored; a changed key counts at the next request'],
  [/^(enable_jsvm|jsvm_|coprocess_options|enable_bundle|bundle_|middleware_path|tyk_js_path)/, NO_PLUGINS],
  [/^http_server_options\.xff_depth/, 'ignored; X-Forwarded-For counts only from trusted_proxies'],
  [/^kv\.(vault|consul)/, 'ignored; a reference to Vault or Consul is refused'],
  [/^(template_path|override_messages|error_overrides)/, "ignored; errors have Tyk's usual JSON bodies"],
  [/^event_handlers/, 'ignored; only the event_handlers of an API are run'],
  [/^db_app_conf_options/, 'ignored; every node serves every API, whatever its tags'],
];

/** Settings that are read, and that do not do all that they do in Tyk. */
const ALTERED: readonly [RegExp, string][] = [
  [/^enable_analytics$/, 'the master sends records to analytics_config.sinks; Tyk Pump gets none'],
  [/^opentelemetry\.(traces\.)?enabled$/, 'spans go over OTLP/HTTP only, so exporter must be http'],
  [/^http_server_options\.skip_url_cleaning$/, 'doubled slashes are kept, but dot segments are still resolved'],
];

/** Settings that only tune Tyk's process, with no effect that a client can see. */
const NEEDLESS =
  /^(storage\.optimisation_|pid_file_location|max_idle_connections|max_conn_time|dns_cache|node_secret|optimisations_|policies\.allow_explicit_policy_id|experimental_process_org_off_thread)/;

const ALWAYS: readonly Finding[] = [
  differs('changes', 'live on every node at once, with no reload'),
  differs('limits', 'exact across nodes, and a refused request uses up nothing'),
  differs('X-Forwarded-For', 'counts only from trusted_proxies; behind a load balancer, set that'),
  differs('unclean paths', 'resolved, not redirected'),
  differs('a Redis outage', 'gives 503, not 401 or 403'),
];

const VAULT_OR_CONSUL = 'a value from Vault or Consul; a node refuses to start with it. Use env:// or file://';
/** A placeholder that lets the check continue where the secret cannot be read. */
const NO_SECRET = 'not-read';

interface SettingsCheck {
  /** The config without the settings that would keep it from loading. */
  readonly usable: JsonObject;
  readonly findings: Finding[];
}

function unsupportedFeatureOf(path: string, value: unknown): string | undefined {
  if (path === 'policies.policy_source') return value && value !== 'file' ? 'policies from a service' : undefined;
  return isSet(value) && Object.hasOwn(unsupportedSettings, path) ? unsupportedSettings[path] : undefined;
}

function findingOf(item: string, path: string, isRead: boolean): Finding {
  const note = IGNORED.find(([pattern]) => pattern.test(path))?.[1] ?? 'ignored';
  const altered = ALTERED.find(([pattern]) => pattern.test(path))?.[1];
  return !altered && (isRead || NEEDLESS.test(path)) ? same(item) : differs(item, altered ?? note);
}

function checkGroup(
  group: JsonObject,
  shape: ReturnType<typeof shapeOf>,
  prefix: string,
  findings: Finding[],
): JsonObject {
  const usable: JsonObject = {};
  for (const [written, value] of Object.entries(group)) {
    const name = written.toLowerCase();
    const path = prefix + name;
    const feature = unsupportedFeatureOf(path, value);
    const schema = shape && Object.hasOwn(shape, name) ? shape[name] : undefined;
    const holdsUnsupported = Object.keys(unsupportedSettings).some((other) => other.startsWith(`${path}.`));
    if (feature) findings.push(unsupported(path, `${feature}; a node refuses to start with it`));
    else if (schema && isUnsupportedReference(value)) {
      findings.push(unsupported(path, VAULT_OR_CONSUL));
      if (path === 'secret') usable[written] = NO_SECRET;
    } else if (isJsonObject(value) && ((schema && shapeOf(schema)) || holdsUnsupported)) {
      usable[written] = checkGroup(value, schema && shapeOf(schema), `${path}.`, findings);
    } else {
      usable[written] = value;
      if (isSet(value)) findings.push(findingOf(path, path, schema !== undefined));
    }
  }
  return usable;
}

export function checkSettings(document: JsonObject): SettingsCheck {
  const findings = [...ALWAYS];
  return { usable: checkGroup(document, shapeOf(settingsSchema), '', findings), findings };
}

/**
 * Reports Tyk's variables by name only, since a value may be a secret. `usable` is the environment to load the config
 * with.
 */
export function checkVariables(env: NodeJS.ProcessEnv): { usable: NodeJS.ProcessEnv; findings: Finding[] } {
  const usable = { ...env };
  const findings: Finding[] = [];
  for (const [variable, value] of Object.entries(env).sort()) {
    if (!value || !/^TYK_(?!SECRET_)/.test(variable)) continue;
    const path = isSettingVariable(variable) ? settingOfVariable(variable) : undefined;
    const feature = path && unsupportedFeatureOf(path, isSwitchedOn(value) && value);
    if (feature || (path && isUnsupportedReference(value))) {
      findings.push(unsupported(variable, feature ? `${feature}; a node refuses to start with it` : VAULT_OR_CONSUL));
      usable[variable] = path === 'secret' ? NO_SECRET : undefined;
    } else if (path) findings.push(findingOf(variable, path, true));
    else findings.push(differs(variable, 'ignored; it names no setting that is read here'));
  }
  return { usable, findings };
}
