import { RE2JS } from 're2js';
import { escapeUnsafe } from './path-pattern.ts';

/** A domain or a listen path: text in which `{name}` or `{name:pattern}` may stand. */
export type PathTemplate = readonly (string | Parameter)[];

export interface Parameter {
  readonly name: string;
  /** In RE2 syntax. */
  readonly pattern: string;
}

/** A parameter with no pattern covers one piece between separators. Throws on bad braces or a bad pattern. */
export function parsePathTemplate(text: string, separator: '/' | '.'): PathTemplate {
  const parts: (string | Parameter)[] = [];
  let depth = 0;
  let start = 0;
  for (let at = 0; at < text.length && depth >= 0; at++) {
    if (text[at] === '{' && depth++ === 0) {
      parts.push(text.slice(start, at));
      start = at + 1;
    } else if (text[at] === '}' && --depth === 0) {
      parts.push(parseParameter(text.slice(start, at), separator));
      start = at + 1;
    }
  }
  if (depth !== 0) throw new Error('has unbalanced braces');
  return [...parts, text.slice(start)].filter((part) => part !== '');
}

function parseParameter(text: string, separator: string): Parameter {
  const colon = text.indexOf(':');
  if (text === '' || colon === 0) throw new Error('has a parameter without a name');
  const pattern = colon < 0 ? `[^${separator}]+` : text.slice(colon + 1);
  RE2JS.compile(pattern);
  return { name: colon < 0 ? text : text.slice(0, colon), pattern };
}

/** The same text for templates that differ only in the names of their parameters. */
export function templateText(template: PathTemplate): string {
  return template.map((part) => (typeof part === 'string' ? part : `{${part.pattern}}`)).join('');
}

/** An unanchored regular expression for what the template matches. */
export function templatePattern(template: PathTemplate): string {
  return template.map((part) => (typeof part === 'string' ? RE2JS.quote(part) : `(?:${part.pattern})`)).join('');
}

export function isLiteral(template: PathTemplate): boolean {
  return template.every((part) => typeof part === 'string');
}

function mapLiterals(template: PathTemplate, change: (literal: string) => string): PathTemplate {
  return template.map((part) => (typeof part === 'string' ? change(part) : part));
}

export function parseListenPath(text: string): PathTemplate {
  if (!text.startsWith('/')) throw new Error('must start with /');
  const template = parsePathTemplate(text, '/');
  const outline = template.map((part) => (typeof part === 'string' ? part : '_')).join('');
  if (/[?#]|\/\.{0,2}\/|\/\.\.?$/.test(outline)) throw new Error('must hold no ?, #, empty segment or dot segment');
  return mapLiterals(template, escapeUnsafe);
}

export function parseDomain(text: string): PathTemplate {
  return mapLiterals(parsePathTemplate(text, '.'), (literal) => {
    if (/[\s/]/.test(literal)) throw new Error('must be a host name, with no scheme or path');
    return literal.toLowerCase();
  });
}
