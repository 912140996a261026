// A diff ends up in the logs of CI, so it says that a secret has changed and not what it is.
import { isJsonObject } from '@conclave/core';
import type { Difference } from './preview.ts';

const HIDDEN = '(hidden)';
/** A field of any format that holds a secret, or whose name is the user's and says so. */
const SECRET_NAME =
  /secret|passw|passphrase|token|credential|authorization|cookie|session|signature|private|api[-_]?key|^(jwt_)?source$|^schema_b64$/i;
/** These hold a number of a model's tokens. */
const COUNTS_TOKENS =
  /^((budgets|cost|unknown_cost)\.tokens|llm\.(default_max_tokens|extra_prompt_tokens|max_tokens_field))$/;
/** What is sent to another server, or kept for the user's own code, may hold a secret under any name. */
const SECRET_SECTION =
  /^(request_headers|global_headers|add_headers|header_map|headers|transformRequestHeaders|meta_?data|config|config_data|pluginConfig|body(_base64)?)$/i;
/** These go to any client, or only name a header. */
const PUBLIC_SECTION = /^(mock|mock_response|cors|response_headers|transform_response_headers|remove)$/i;
/** Nothing but variables and references, perhaps after a scheme. */
const NO_VALUE = /^((Bearer|Basic) )?(\$\{[^{}]*\}|(env|secrets|file):\/\/[\w./-]+|\$(secret|tyk)_\w+\.[\w.-]+)*$/;
const URL_PARTS = /(\b[a-z][\w+.-]*:\/\/)([^/?#\s]*@)?([^/?#\s]*)([^?#\s]*)/gi;

/** A webhook's path is often its only secret. */
function withoutUrlSecrets(text: string, hidesPath: boolean): string {
  return text
    .replace(
      URL_PARTS,
      (_, scheme, user, host, path) =>
        `${scheme}${user ? `${HIDDEN}@` : ''}${host}${hidesPath && path.length > 1 ? `/${HIDDEN}` : path}`,
    )
    .replace(/([?&][\w.-]+=)([^&\s]+)/g, (whole, name, value) => (NO_VALUE.test(value) ? whole : name + HIDDEN));
}

function masked(value: unknown, steps: readonly string[]): unknown {
  if (Array.isArray(value)) return value.map((item) => masked(item, steps));
  if (isJsonObject(value))
    return Object.fromEntries(Object.entries(value).map(([name, child]) => [name, masked(child, [...steps, name])]));
  if ((typeof value !== 'string' && typeof value !== 'number') || NO_VALUE.test(String(value))) return value;
  const isInSection =
    steps.some((step) => SECRET_SECTION.test(step)) && !steps.some((step) => PUBLIC_SECTION.test(step));
  const isAmount = COUNTS_TOKENS.test(steps.slice(-2).join('.'));
  const isNamed = (SECRET_NAME.test(steps.at(-1) ?? '') && !isAmount) || steps.includes('cookies');
  // An anchor under `x-` may be used in any field.
  const isFree = /^x-(?!tyk|conclave)/.test(steps[0] ?? '') || (steps.includes('match') && steps.includes('query'));
  // Its other fields only name paths.
  const isSetInBody = steps.some((step, at) => step === 'request_body' && steps[at + 1] === 'set');
  if (
    isInSection ||
    isSetInBody ||
    isFree ||
    (isNamed && (typeof value === 'string' || /secret|passw|token|key/i.test(steps.at(-1) ?? '')))
  )
    return HIDDEN;
  return typeof value === 'string'
    ? withoutUrlSecrets(value, /^(webhook|target_path)$/.test(steps.at(-1) ?? '') || steps.includes('eventHandlers'))
    : value;
}

export function withoutSecrets({ path, before, after }: Difference): Difference {
  const steps = path.replace(/\[\d+\]/g, '').split('.');
  return { path, before: masked(before, steps), after: masked(after, steps) };
}
