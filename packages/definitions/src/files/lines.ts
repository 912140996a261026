// Finds the line on which a field is written.

import { yaml } from '@conclave/core';
import { type Node, parseTree } from 'jsonc-parser';

/** A field or an item: how a path names it, where it starts, and what is in it. */
type Child = readonly [step: string, offset: number, children: () => Child[]];

function jsonChildren(node: Node | undefined): Child[] {
  return (node?.children ?? []).map((child, at): Child => {
    if (node?.type === 'array') return [`[${at}]`, child.offset, () => jsonChildren(child)];
    return [`.${child.children?.[0]?.value}`, child.offset, () => jsonChildren(child.children?.[1])];
  });
}

function yamlChildren(node: unknown): Child[] {
  const { isMap, isNode, isScalar, isSeq } = yaml();
  const offsetOf = (part: unknown): number => (isNode(part) ? (part.range?.[0] ?? 0) : 0);
  if (isSeq(node)) return node.items.map((item, at) => [`[${at}]`, offsetOf(item), () => yamlChildren(item)]);
  if (!isMap(node)) return [];
  return node.items.map(({ key, value }) => [
    `.${isScalar(key) ? String(key.value) : ''}`,
    offsetOf(key),
    () => yamlChildren(value),
  ]);
}

/**
 * A name may hold dots, so the longest matching name wins, and of equal names the last. A missing field gives its
 * parent's offset.
 */
function offsetOf(children: readonly Child[], path: string, around: number): number {
  const fits = (step: string): boolean =>
    path.startsWith(step.toLowerCase()) && /^($|[.[ ])/.test(path.slice(step.length));
  const [best] = children
    .filter(([step]) => fits(step))
    .reverse()
    .sort(([a], [b]) => b.length - a.length);
  return best ? offsetOf(best[2](), path.slice(best[0].length), best[1]) : around;
}

function rootsOf(text: string, isYaml: boolean): Child[] {
  if (!isYaml) {
    const tree = parseTree(text, [], { allowTrailingComma: true });
    return [['', 0, () => jsonChildren(tree)]];
  }
  const documents = yaml().parseAllDocuments(text.replace(/\r(?!\n)/g, '\n'), { logLevel: 'silent' });
  return documents.map(({ contents }, at) => [
    '',
    at > 0 ? (contents?.range[0] ?? 0) : 0,
    () => yamlChildren(contents),
  ]);
}

/** The result takes a document's index in the text, and a path as `fieldPath` writes it, in any letter case. */
export function lineFinder(text: string, isYaml: boolean): (index: number, path: string) => number {
  let roots: Child[] | undefined;
  let lineEnds: number[] | undefined;
  return (index, path) => {
    roots ??= rootsOf(text, isYaml);
    lineEnds ??= Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index);
    const [, start, children] = roots[index] as Child;
    const offset = offsetOf(children(), (path.startsWith('[') ? path : `.${path}`).toLowerCase(), start);
    const line = lineEnds.findIndex((end) => end >= offset);
    return (line < 0 ? lineEnds.length : line) + 1;
  };
}
