import type { Template, Variable } from '@conclave/definitions';
import type { Grant } from '@conclave/keys';
import type { RequestContext } from '../pipeline/index.ts';
import { variablesOf } from './request-variables.ts';

export interface VariableDeps {
  /** From the config's `secrets`, or from the environment. */
  readonly secretOf: (source: 'conf' | 'env', name: string) => string | undefined;
}

/** As Go's `url.QueryEscape` does. */
export function queryEscape(text: string): string {
  const escaped = encodeURIComponent(Buffer.from(text).toString());
  return escaped
    .replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)
    .replaceAll('%20', '+');
}

function show(value: unknown): string {
  if (Array.isArray(value)) return value.map(show).filter(Boolean).map(queryEscape).join(',');
  return typeof value === 'object' || value === undefined ? '' : String(value);
}

/** Where no route has taken the path apart. */
function pathPart(name: string, ctx: RequestContext): string {
  const { whole, rest } = ctx.paths.sent;
  if (name === '*whole') return whole;
  return name === 'rest' && variablesOf(ctx)?.get('path:rest') === undefined ? rest.slice(1) : '';
}

function callerPart(name: string, { api }: RequestContext, grant: Grant | undefined): string | undefined {
  switch (name) {
    case 'tenant':
      return grant?.orgId || api.orgId;
    case 'plan':
      return grant?.policyIds[0];
    // The id of a key that is not native may be the key itself.
    case 'id':
      return grant?.keyOwner && grant.id;
    case 'owner':
      return grant?.keyOwner?.owner;
    case 'scopes':
      return grant?.keyOwner?.scopes.join(' ');
    default:
      return undefined;
  }
}

/** Empty for a variable that is not known. `grant` is the key whose metadata is meant. */
export function textOfVariable(
  { source, name }: Variable,
  ctx: RequestContext,
  { secretOf }: VariableDeps,
  grant = ctx.caller.grant,
): string {
  if (source === 'context') return show(variablesOf(ctx)?.get(name));
  if (source === 'path') return show(variablesOf(ctx)?.get(`path:${name}`)) || pathPart(name, ctx);
  if (source === 'caller') return callerPart(name, ctx, grant ?? ctx.caller.earlierGrant) ?? '';
  if (source === 'conf' || source === 'env') return secretOf(source, name) ?? '';
  const metadata = source === 'meta' ? (grant ?? ctx.caller.earlierGrant)?.metadata : undefined;
  return metadata && Object.hasOwn(metadata, name) ? show(metadata[name]) : '';
}

export function fill(template: Template, textOf: (variable: Variable) => string): string {
  let text = '';
  for (const part of template) text += typeof part === 'string' ? part : textOf(part);
  return text;
}
