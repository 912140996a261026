import type { Template, Variable } from '@conclave/definitions';
import type { Call } from '../call.ts';

export interface VariableNeeds {
  /** From the config's `secrets`, or from a `TYK_SECRET_` variable. */
  readonly secretOf: (source: 'conf' | 'env', name: string) => string | undefined;
}

export type VariableSource = Pick<Call, 'grant' | 'earlierGrant' | 'context'>;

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

/** Empty for a variable that is not known. */
export function textOfVariable({ source, name }: Variable, call: VariableSource, { secretOf }: VariableNeeds): string {
  if (source === 'context') return show(call.context?.get(name));
  if (source === 'conf' || source === 'env') return secretOf(source, name) ?? '';
  const metadata = source === 'meta' ? (call.grant ?? call.earlierGrant)?.metadata : undefined;
  return metadata && Object.hasOwn(metadata, name) ? show(metadata[name]) : '';
}

export function fill(phrase: Template, textOf: (variable: Variable) => string): string {
  let text = '';
  for (const part of phrase) text += typeof part === 'string' ? part : textOf(part);
  return text;
}
