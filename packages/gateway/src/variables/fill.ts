import type { Template, Variable } from '@conclave/definitions';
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

/** Empty for a variable that is not known. `grant` is the key whose metadata is meant. */
export function textOfVariable(
  { source, name }: Variable,
  ctx: RequestContext,
  { secretOf }: VariableDeps,
  grant = ctx.caller.grant,
): string {
  if (source === 'context') return show(variablesOf(ctx)?.get(name));
  if (source === 'conf' || source === 'env') return secretOf(source, name) ?? '';
  const metadata = source === 'meta' ? (grant ?? ctx.caller.earlierGrant)?.metadata : undefined;
  return metadata && Object.hasOwn(metadata, name) ? show(metadata[name]) : '';
}

export function fill(template: Template, textOf: (variable: Variable) => string): string {
  let text = '';
  for (const part of template) text += typeof part === 'string' ? part : textOf(part);
  return text;
}
