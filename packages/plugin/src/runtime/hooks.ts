// Checks what a plugin's code returns, since its types are gone by the time that it runs.
import type { Hooks, Identity, Plugin, ResponseContext } from '../types.ts';

export const HOOK_NAMES = [
  ...['request', 'authenticate', 'authorize', 'limits', 'transform', 'upstream'],
  ...['response', 'responseBody', 'log', 'close'],
] as readonly (keyof Hooks)[];

const MAX_ID_LENGTH = 200;
const MAX_IDENTITY_LENGTH = 8192;
const IDENTITY_FIELDS = ['id', 'plan', 'tenant', 'scopes'];
const TENANT = /^\w[\w.:@-]{0,63}$/;
const SCOPE = /^[!#-[\]-~]{1,128}$/;

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  isObject(value) && typeof value.then === 'function';

export function pluginOf(exported: unknown): Plugin {
  if (!isObject(exported) || typeof exported.setup !== 'function')
    throw new TypeError('It must have `export default definePlugin((config) => ({ … }))`');
  const unknown = Object.keys(exported).find((name) => name !== 'setup' && name !== 'schema');
  if (unknown) throw new TypeError(`definePlugin has no option ${unknown}; its second argument is { schema }`);
  return exported as unknown as Plugin;
}

/** A misspelt hook would never run, so a name that is not known is an error. */
export function hooksOf(plugin: Plugin, config: unknown): Hooks {
  const hooks: unknown = plugin.setup(config);
  if (isThenable(hooks)) {
    hooks.then(undefined, () => {});
    throw new TypeError('The function given to definePlugin must not be async; await in a hook');
  }
  if (!isObject(hooks)) throw new TypeError('The function given to definePlugin must return an object of hooks');
  const unknown = Object.keys(hooks).find((name) => !HOOK_NAMES.includes(name as keyof Hooks));
  if (unknown) throw new TypeError(`${unknown} is not a hook; the hooks are ${HOOK_NAMES.join(', ')}`);
  const wrong = HOOK_NAMES.find((name) => hooks[name] !== undefined && typeof hooks[name] !== 'function');
  if (wrong) throw new TypeError(`The hook ${wrong} is not a function`);
  return hooks;
}

/** Anything else, such as `false` or `{status: 403}`, was most likely meant to stop the request. */
export function responseOf(result: unknown): Response | undefined {
  if (result === undefined || result === null) return undefined;
  if (!(result instanceof Response)) throw new TypeError('The hook must return a Response or nothing');
  if (result.status === 0) throw new TypeError('The hook returned Response.error()');
  if (result.bodyUsed || result.body?.locked) throw new TypeError('The body of the Response has been read already');
  return result;
}

function errorInIdentity(identity: Record<string, unknown>): string | undefined {
  const { id, plan, tenant, scopes = [] } = identity;
  const unknown = Object.keys(identity).find((name) => !IDENTITY_FIELDS.includes(name));
  if (unknown) return `has ${unknown}; its fields are ${IDENTITY_FIELDS.join(', ')}`;
  if (typeof id !== 'string' || id.length > MAX_ID_LENGTH || !/^[^\p{Cc}\p{Cs}]+$/u.test(id))
    return `needs an id: text of 1 to ${MAX_ID_LENGTH} characters on one line`;
  if (plan !== undefined && typeof plan !== 'string') return 'has a plan that is not text';
  if (tenant !== undefined && !(typeof tenant === 'string' && TENANT.test(tenant)))
    return "has a tenant that is not a tenant's id";
  if (!Array.isArray(scopes) || !scopes.every((scope) => typeof scope === 'string' && SCOPE.test(scope)))
    return 'has scopes that are not a list of words';
  return JSON.stringify(identity).length > MAX_IDENTITY_LENGTH
    ? `is over ${MAX_IDENTITY_LENGTH} characters`
    : undefined;
}

export function identityOf(result: unknown): Identity | Response | undefined {
  if (result === undefined || result === null || result instanceof Response) return responseOf(result);
  const error = isObject(result) ? errorInIdentity(result) : 'must be an object such as { id, plan }';
  if (error) throw new TypeError(`The caller that authenticate returned ${error}`);
  return result as unknown as Identity;
}

export function upstreamOf(result: unknown): URL | Response | undefined {
  if (typeof result !== 'string' && !(result instanceof URL)) return responseOf(result);
  const url = URL.parse(String(result));
  if (!url?.host || !/^(https?|wss?|h2c):$/.test(url.protocol) || url.username || url.password || url.search)
    throw new TypeError('An upstream is a URL such as http://10.0.0.7:3000, with no user and no query');
  return url;
}

/** Sends the response's body through what `responseBody` returned. */
export function pipeBody(result: unknown, { response }: ResponseContext): undefined {
  if (result === undefined || result === null) return;
  if (!isObject(result) || !(result.readable instanceof ReadableStream && result.writable instanceof WritableStream))
    throw new TypeError('responseBody must return a TransformStream or nothing');
  response.setBody(response.body.pipeThrough({ readable: result.readable, writable: result.writable }));
}
