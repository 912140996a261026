import { escapeUnsafe } from './model/path-pattern.ts';

export type ReferenceSource = 'env' | 'secrets' | 'file';

export interface References {
  /** What `env://NAME`, `secrets://NAME` or `file://NAME` stands for on this node. May throw the cause. */
  referred(source: ReferenceSource, name: string): string | undefined;
  /** Replaces each resolved value in a message by its reference. */
  conceal(message: string): string;
}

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
