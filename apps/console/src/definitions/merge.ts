import { type Document, isFields, isSame } from '../lib/document.ts';

export interface Merged {
  readonly document: Document;
  /** The fields that both changed. They are as `mine` has them. */
  readonly clashes: readonly string[];
}

/** Makes the changes from `base` to `mine` in `theirs`. A list counts as one value, since its order has meaning. */
export function merge(base: Document, mine: Document, theirs: Document): Merged {
  const clashes: string[] = [];
  function mergeAt(path: string, old: unknown, own: unknown, other: unknown): unknown {
    if (isSame(own, old) || isSame(own, other)) return other;
    if (isSame(other, old)) return own;
    if (!isFields(old) || !isFields(own) || !isFields(other)) {
      clashes.push(path);
      return own;
    }
    const names = Object.keys({ ...other, ...own });
    const fieldOf = (value: Document, name: string): unknown => (Object.hasOwn(value, name) ? value[name] : undefined);
    const entries = names.map((name) => [
      name,
      mergeAt(path ? `${path}.${name}` : name, fieldOf(old, name), fieldOf(own, name), fieldOf(other, name)),
    ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
  return { document: mergeAt('', base, mine, theirs) as Document, clashes };
}
