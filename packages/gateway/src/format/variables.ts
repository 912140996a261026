// biome-ignore-all lint/suspicious/noTemplateCurlyInString: messages show variables of our format.
// `${…}` in a document. Secrets are filled in as it is read, and the variables of a request become templates.
import { isJsonObject, messageOf, type Steps } from '@conclave/core';
import type { ReferenceSource, References, Variable } from '@conclave/definitions';
import { TemplateText } from '../pipeline/index.ts';
import { didYouMean, type Issues, type Path } from './issues.ts';

/** `$${` is a literal `${`. An unclosed variable has no third group. */
export const VARIABLE = /\$\$\{|\$\{([^{}]*)(\})?/g;
export const escapeVariables = (text: string): string => text.replaceAll('${', () => '$${');
/** Viewers and tenants see a definition's name, so a variable in it, which may be a secret, is shown as it is written. */
export const shownName = (written: unknown, read: string): string =>
  typeof written === 'string' && /(?<!\$)\$\{/.test(written) ? written : read;
/** These fields hold another standard's text, in which `${` means nothing. */
export const isVerbatim = (path: Path): boolean =>
  path.at(-1) === 'openapi' || (path.at(-1) === 'schema' && path.at(-2) === 'body_schema');

export const FIXED_VARIABLES: Readonly<Record<string, Variable>> = {
  'tenant.id': { source: 'caller', name: 'tenant' },
  'plan.id': { source: 'caller', name: 'plan' },
  'key.id': { source: 'caller', name: 'id' },
  'key.owner': { source: 'caller', name: 'owner' },
  'key.scopes': { source: 'caller', name: 'scopes' },
  'request.id': { source: 'context', name: 'request_id' },
  'request.method': { source: 'context', name: 'request:method' },
  'request.host': { source: 'context', name: 'headers_Host' },
  'request.path': { source: 'path', name: '*whole' },
  'request.query': { source: 'context', name: 'request:query' },
  'request.credential': { source: 'context', name: 'token' },
  'client.address': { source: 'context', name: 'remote_addr' },
  'path.rest': { source: 'path', name: 'rest' },
};
/** The variables that end in a name of the user's. */
const FAMILIES: Readonly<Record<string, (name: string) => Variable>> = {
  header: (name) => ({ source: 'context', name: `header:${name.toLowerCase()}` }),
  query: (name) => ({ source: 'context', name: `query:${name}` }),
  cookie: (name) => ({ source: 'context', name: `cookie:${name}` }),
  form: (name) => ({ source: 'context', name: `form:${name}` }),
  jwt: (name) => ({ source: 'context', name: `jwt:${name}` }),
  'key.metadata': (name) => ({ source: 'meta', name }),
};
const REFERENCES: readonly string[] = ['secrets', 'env', 'file'] satisfies ReferenceSource[];
const VALUES_PER_STEP = 200;
/** As nginx, Tyk, Caddy and Go write them. */
const FOREIGN_VARIABLE =
  /\$\d\b|\$[a-z]+_[a-z]|\$(host|uri|scheme|args)\b|\b(secrets|env):\/\/|(?<!\$)\{+ ?\.?[A-Za-z][\w.]* ?\}/;
const isTemplate = (path: Path): boolean => path.at(-2) === 'set' || path.at(-1) === 'rewrite' || path.at(-1) === 'to';

export interface VariableScope {
  readonly references: Partial<References>;
  /** Those of the route's path. */
  readonly parameters: readonly string[];
}

function ofRewrite(name: string): Variable | undefined {
  const [, group] = /^group\.(\d+)$/.exec(name) ?? [];
  if (group) return { source: 'group', name: group };
  const [, number, condition, inner] = /^when\.(\d+)\.(.+?)(?:\.([1-9]\d*))?$/.exec(name) ?? [];
  return number
    ? { source: 'context', name: `when:${number}:${condition}${inner ? `-${Number(inner) - 1}` : ''}` }
    : undefined;
}

function unknown(name: string, { parameters }: VariableScope): Error {
  const shown = `\${${name.slice(0, 100)}}`;
  if (name.startsWith('values.')) return new Error(`has ${shown}, which \`conclave apply --values FILE\` fills in`);
  if (/^(group|when)\./.test(name)) return new Error(`has ${shown}, which only a rewrite has`);
  const [, last = name] = /\.([^.]*)$/.exec(name) ?? [];
  const families = [...Object.keys(FAMILIES), ...REFERENCES, 'values'].map((family) => `${family}.${last}`);
  const known = [...Object.keys(FIXED_VARIABLES), ...parameters.map((each) => `path.${each}`)];
  const meant =
    didYouMean(name, known) ||
    didYouMean(
      name,
      families.map((each) => each.toLowerCase()),
    ).replace(last.toLowerCase(), () => last) ||
    known
      .filter((each) => each.endsWith(`.${last}`) || each.startsWith(`${name}.`))
      .map((each) => `; did you mean ${each}?`)[0];
  const advice = name.startsWith('path.') ? "; the route's path has no such parameter" : '; write $${ for a literal ${';
  return new Error(`has the unknown variable ${shown}${meant ?? advice}`);
}

/** A reference gives its text. Throws for a variable that is not known, or not set. */
function resolve(name: string, path: Path, scope: VariableScope): Variable | string {
  if (Object.hasOwn(FIXED_VARIABLES, name)) return FIXED_VARIABLES[name] as Variable;
  const [, family = '', member = ''] = /^(key\.metadata|\w+)\.(.+)$/s.exec(name) ?? [];
  if (REFERENCES.includes(family)) {
    const value = scope.references.referred?.(family as ReferenceSource, member);
    if (value === undefined) throw new Error(`\${${name.slice(0, 200)}} is not set`);
    return value;
  }
  if (family === 'path' && scope.parameters.includes(member)) return { source: 'path', name: member };
  const variable = Object.hasOwn(FAMILIES, family)
    ? FAMILIES[family]?.(member)
    : path.includes('rewrite') && ofRewrite(name);
  if (!variable) throw unknown(name, scope);
  return variable;
}

function read(text: string, path: Path, scope: VariableScope): string | TemplateText {
  const parts: (string | Variable)[] = [''];
  const append = (part: string | Variable): void => {
    if (typeof part === 'string') parts[parts.length - 1] += part;
    else parts.push(part, '');
  };
  let start = 0;
  for (const { 0: whole, 1: name, 2: closing, index } of text.matchAll(VARIABLE)) {
    if (name !== undefined && !closing) throw new Error('has a ${ that is not closed; write $${ for a literal ${');
    append(text.slice(start, index));
    append(name === undefined ? '${' : resolve(name.trim(), path, scope));
    start = index + whole.length;
  }
  append(text.slice(start));
  return parts.length === 1 ? (parts[0] as string) : new TemplateText(parts.filter((part) => part !== ''));
}

/** A copy of `value` with its variables read. `used` gets those of the request. */
export function* withVariables(
  value: unknown,
  path: Path,
  scope: VariableScope,
  issues: Issues,
  used: Variable[] = [],
): Steps<unknown> {
  if (typeof value === 'string' && isTemplate(path) && FOREIGN_VARIABLE.test(value))
    issues.warn(
      path,
      'has what looks like a variable, and is sent as it is; write one as ${path.id}, ${group.1} or ${secrets.NAME}',
    );
  if (typeof value === 'string' && value.includes('${')) {
    try {
      const text = read(value, path, scope);
      if (text instanceof TemplateText) used.push(...text.template.filter((part) => typeof part !== 'string'));
      return text;
    } catch (error) {
      issues.add(path, messageOf(error));
    }
  }
  if (!(isJsonObject(value) || Array.isArray(value)) || isVerbatim(path)) return value;
  const entries: [string | number, unknown][] = [];
  for (const [name, child] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    if (String(name).includes('${')) issues.add([...path, name], 'has a variable in a name, where only a value may');
    if (name === '__proto__') issues.add([...path, name], 'is not a name that can be used');
    if (entries.push([name, yield* withVariables(child, [...path, name], scope, issues, used)]) % VALUES_PER_STEP === 0)
      yield;
  }
  return Array.isArray(value) ? entries.map(([, child]) => child) : Object.fromEntries(entries);
}
