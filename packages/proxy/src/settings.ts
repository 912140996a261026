export type Optional<Settings> = { readonly [Name in keyof Settings]?: Settings[Name] | undefined };

/** Unlike a spread, this lets a setting that is given as `undefined` keep its default. */
export function withDefaults<Settings extends object>(defaults: Settings, given: Optional<Settings> = {}): Settings {
  return { ...defaults, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
}
