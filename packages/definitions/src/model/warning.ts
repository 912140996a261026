/** A definition is used, but a part of it does not do what its author may think. */
export interface Warning {
  /** The field, such as `proxy.target_list[2]`; empty for the definition as a whole. */
  readonly path: string;
  /** Follows the field's name, as in "is unknown, and is ignored". It never quotes a value that may be a secret. */
  readonly message: string;
}

/** The most for one definition. The last warning then says that there are more. */
export const MAX_WARNINGS = 100;

export function withWarnings<Model extends { readonly warnings?: readonly Warning[] }>(
  model: Model,
  warnings: readonly Warning[],
): Model {
  return warnings.length === 0 ? model : { ...model, warnings: [...(model.warnings ?? []), ...warnings] };
}

export function boundWarnings(warnings: readonly Warning[]): readonly Warning[] {
  if (warnings.length <= MAX_WARNINGS) return warnings;
  const more = { path: '', message: 'there are more warnings, which are not shown' };
  return [...warnings.slice(0, MAX_WARNINGS - 1), more];
}

/** The warnings under the path `at`, with paths relative to `at`. */
export function warningsUnder(warnings: readonly Warning[], at: string): Warning[] {
  return warnings
    .filter(({ path }) => path === at || path.startsWith(`${at}.`))
    .map(({ path, message }) => ({ path: path.slice(at.length + 1), message }));
}

export function describeWarning({ path, message }: Warning): string {
  return path ? `${path}: ${message}` : message;
}

export function warningsOfModel(model: object | undefined): readonly Warning[] {
  return (model as { readonly warnings?: readonly Warning[] } | undefined)?.warnings ?? [];
}
