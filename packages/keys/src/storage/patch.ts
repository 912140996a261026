/** A field that is left out stays, and `null` removes one. */
export type Patch<Value> = { readonly [Name in keyof Value]?: Value[Name] | null };

export function patched<Value extends object>(value: Value, patch: Patch<NoInfer<Value>>): Value {
  const changes = Object.entries(patch).filter(([, each]) => each !== undefined);
  return Object.fromEntries(
    [...new Map([...Object.entries(value), ...changes])].filter(([, each]) => each !== null),
  ) as Value;
}
