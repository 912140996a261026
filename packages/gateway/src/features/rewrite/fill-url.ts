import type { Template, Variable } from '@conclave/definitions';
import { queryEscape } from '../../variables/fill.ts';

const escaped = (text: string): string => encodeURIComponent(Buffer.from(text).toString());

/** What a client sent stays one value: it adds no segment that it did not have, and no parameter. */
export function fillByPlace(url: Template, textOf: (variable: Variable) => string, groupsHoldQuery: boolean): string {
  let text = '';
  for (const part of url) {
    if (typeof part === 'string') {
      text += part;
      continue;
    }
    const value = textOf(part);
    const isOfPath = part.source === 'path' || (part.source === 'group' && !groupsHoldQuery);
    const isUrl = part.source === 'meta' && text === '' && /^https?:\/\//.test(value);
    const isQuery = part.source === 'context' && part.name === 'request:query' && text.includes('?');
    if (isOfPath) text += text.includes('?') ? value.replace(/[&=+;]/g, escaped) : value;
    else text += part.source === 'group' || isUrl || isQuery ? value : escaped(value);
  }
  return text;
}

export function escapedAsQuery({ source }: Variable, text: string): string {
  return source === 'context' || (source === 'meta' && !text.startsWith('http')) ? queryEscape(text) : text;
}
