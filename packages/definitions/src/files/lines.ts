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

/** A name may hold dots, so the longest that fits is taken. Where the field is missing, this gives the one around it. */
function offsetOf(children: readonly Child[], path: string, around: number): number {
  const fits = (step: string): boolean =>
    path.startsWith(step.toLowerCase()) && /^($|[.[ ])/.test(path.slice(step.length));
  const [best] = children.filter(([step]) => fits(step)).sort(([a], [b]) => b.length - a.length);
  return best ? offsetOf(best[2](), path.slice(best[0].length), best[1]) : around;
}

/** `path` is as `fieldPath` writes it, in any letter case. */
export function lineOfField(text: string, isYaml: boolean, path: string): number {
  const children = isYaml
    ? yamlChildren(yaml().parseDocument(text.replace(/\r(?!\n)/g, '\n'), { logLevel: 'silent' }).contents)
    : jsonChildren(parseTree(text, [], { allowTrailingComma: true }));
  const offset = offsetOf(children, (path.startsWith('[') ? path : `.${path}`).toLowerCase(), 0);
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}
