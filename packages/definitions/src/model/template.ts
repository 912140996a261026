/** Text with variables in it, whatever syntax it was written in. What a variable gives is never read for variables. */
export type Template = readonly (string | Variable)[];

export interface Variable {
  /**
   * `group` is a capture group of a rewrite's pattern, `conf` the config's `secrets`, and `env` an environment secret.
   * `caller` comes from the grant, and `path` is a part of the path, still escaped as it was sent.
   */
  readonly source: 'context' | 'meta' | 'conf' | 'env' | 'group' | 'caller' | 'path';
  readonly name: string;
}

export function variablesIn(template: Template, source: Variable['source']): string[] {
  return template.flatMap((part) => (typeof part !== 'string' && part.source === source ? [part.name] : []));
}
