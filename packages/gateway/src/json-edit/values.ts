// The values of `set`: any JSON, whose strings may hold variables.
import { unescape as percentDecode } from 'node:querystring';
import { isJsonObject } from '@conclave/core';
import type { Template, Variable } from '@conclave/definitions';
import { type RequestContext, TemplateText } from '../pipeline/index.ts';
import { fill, textOfVariable, type VariableDeps } from '../variables/fill.ts';
import { quoted } from './tree.ts';

/** Pieces of JSON text, as bytes. A template stands for one whole string. */
export type JsonTemplate = readonly (string | Template)[];

function partsOf(value: unknown): JsonTemplate {
  if (value instanceof TemplateText) return [value.template];
  if (typeof value === 'string') return [quoted(value)];
  const commaBefore = (at: number): string => (at > 0 ? ',' : '');
  if (Array.isArray(value)) return ['[', ...value.flatMap((item, at) => [commaBefore(at), ...partsOf(item)]), ']'];
  if (isJsonObject(value)) {
    const members = Object.entries(value).map(([name, each], at) => [
      `${commaBefore(at)}${quoted(name)}:`,
      ...partsOf(each),
    ]);
    return ['{', ...members.flat(), '}'];
  }
  if (typeof value === 'number' && !(Math.abs(value) <= Number.MAX_SAFE_INTEGER))
    throw new Error('holds a number that a definition cannot keep exactly; put it in quotes');
  return [JSON.stringify(value ?? null)];
}

/** Throws for a value that JSON would not give back. */
export function compileValue(value: unknown): JsonTemplate {
  const parts = partsOf(value);
  return parts.every((part) => typeof part === 'string') ? [parts.join('')] : parts;
}

/** A parameter of the path is escaped for a URL, which means nothing in a body. */
const isPathParameter = ({ source, name }: Variable): boolean =>
  source === 'path' && name !== '*whole' && name !== 'rest';

export function fillValue(template: JsonTemplate, ctx: RequestContext, deps: VariableDeps): string {
  // After an internal redirect, another API may have identified the caller.
  const grant = ctx.caller.grant ?? ctx.request.context.caller.grant;
  const resolve = (variable: Variable): string => {
    const text = textOfVariable(variable, ctx, deps, grant);
    return isPathParameter(variable) ? percentDecode(text) : text;
  };
  return template.map((part) => (typeof part === 'string' ? part : quoted(fill(part, resolve)))).join('');
}
