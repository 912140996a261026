import { type CompatOptions, escapeUnsafe } from './model/index.ts';

export type References = Required<Pick<CompatOptions, 'referred' | 'conceal'>>;

/** A shorter value is no secret, and would be found in any text. */
const SHORTEST_CONCEALED = 6;
const QUOTED_PATTERN = /: `[^`]*`/g;

/** Notes the latest value of each reference, so that a message can name the reference instead. */
export function referencesOf(lookUp: References['referred']): References {
  const values = new Map<string, string>();
  return {
    referred(source, name) {
      const value = lookUp(source, name);
      if (value && value.length >= SHORTEST_CONCEALED) values.set(`${source}://${name}`, value);
      return value;
    },
    conceal(message) {
      if (values.size === 0) return message;
      // RE2 quotes a part of a bad pattern, which may be a part of a value.
      let text = message.replace(QUOTED_PATTERN, '');
      for (const [reference, value] of [...values].sort(([, a], [, b]) => b.length - a.length)) {
        const forms = [value, escapeUnsafe(value), JSON.stringify(value).slice(1, -1), value.toLowerCase()];
        for (const form of new Set(forms)) text = text.replaceAll(form, () => reference);
      }
      return text;
    },
  };
}
