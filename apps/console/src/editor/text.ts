// A definition as the editor's text: YAML for our own format, and JSON for Tyk's. Either may be typed.

import { findNodeAtLocation, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { isCollection, isMap, isNode, isScalar, parseDocument, stringify, visit } from 'yaml';
import { type Document, isFields } from '../lib/document.ts';

export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Remark extends Span {
  readonly severity: 'error' | 'warning';
  readonly message: string;
}

export interface Read {
  /** Undefined where the text has an error. */
  readonly document?: Document;
  readonly remarks: readonly Remark[];
  /** The value at a path, or the name of one that is a list or an object. Undefined if the text lacks it. */
  spanOf(path: readonly (string | number)[]): Span | undefined;
}

const NOT_FIELDS = 'A definition is a set of fields';
const NO_FIELD = 'Write this line as `name: value`, with a plain space after the colon';
const CAUSES: Readonly<Record<string, string>> = {
  MULTIPLE_DOCS: 'The editor takes one document',
  MULTILINE_IMPLICIT_KEY: NO_FIELD,
};
const START = { from: 0, to: 0 };

export const isYamlFormat = (document: Document): boolean => document.kind === 'api' || document.kind === 'plan';

export const textOf = (document: Document): string =>
  isYamlFormat(document)
    ? stringify(document, { lineWidth: 0, aliasDuplicateObjects: false, compat: 'yaml-1.1' })
    : `${JSON.stringify(document, null, 2)}\n`;

const errorAt = (span: Span, message: string): Remark => ({ ...span, severity: 'error', message });
const twice = (name: unknown): string => `${name}: is given twice, and only one could count`;

function readOf(remarks: Remark[], spanOf: Read['spanOf'], valueOfAll: () => unknown): Read {
  if (remarks.some(({ severity }) => severity === 'error')) return { remarks, spanOf };
  try {
    const value = valueOfAll();
    if (isFields(value)) return { document: value, remarks, spanOf };
    return { remarks: [errorAt(START, NOT_FIELDS)], spanOf };
  } catch (error) {
    return { remarks: [errorAt(START, (error as Error).message)], spanOf };
  }
}

function readJson(text: string): Read {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { disallowComments: true });
  const spanOfNode = ({ offset, length }: Pick<Node, 'offset' | 'length'>): Span => ({
    from: offset,
    to: offset + length,
  });
  const remarks = errors.slice(0, 1).map((error) => {
    const cause = printParseErrorCode(error.error).replace(/\B[A-Z]/g, ' $&');
    return errorAt(spanOfNode(error), `This is not JSON: ${cause.toLowerCase()}`);
  });
  for (const nodes = root && remarks.length === 0 ? [root] : []; nodes.length > 0; ) {
    const node = nodes.pop() as Node;
    const names = new Set<unknown>();
    if (
      Math.abs(node.type === 'number' ? node.value : 0) > Number.MAX_SAFE_INTEGER &&
      JSON.stringify(node.value) !== text.substr(node.offset, node.length)
    )
      remarks.push(errorAt(spanOfNode(node), 'This number is too large to be stored exactly'));
    for (const child of node.children ?? []) {
      const name = node.type === 'object' ? child.children?.[0] : undefined;
      if (name && names.has(name.value)) remarks.push(errorAt(spanOfNode(name), twice(name.value)));
      names.add(name?.value);
      nodes.push(child);
    }
  }
  function spanOf(path: readonly (string | number)[]): Span | undefined {
    const node = root && findNodeAtLocation(root, [...path]);
    if (!node?.children) return node && spanOfNode(node);
    return spanOfNode(node.parent?.type === 'property' ? (node.parent.children?.[0] as Node) : { ...node, length: 1 });
  }
  return readOf(remarks, spanOf, () => JSON.parse(text));
}

function readYaml(text: string): Read {
  const parsed = parseDocument(text, { merge: true, prettyErrors: false, uniqueKeys: false });
  const spanOfNode = (node: unknown): Span =>
    isNode(node) && node.range ? { from: node.range[0], to: node.range[1] } : START;
  const remarks = [...parsed.errors, ...parsed.warnings].slice(0, 1).map(({ pos: [from, to], code, message }) => {
    const cause =
      CAUSES[code] ??
      (message.startsWith('Implicit map keys') ? NO_FIELD : `This is not YAML that can be stored: ${message}`);
    return errorAt({ from, to: Math.min(to, text.length) }, cause);
  });
  let hasComment = Boolean(parsed.comment ?? parsed.commentBefore);
  visit(parsed, {
    Node(_, node) {
      hasComment ||= Boolean(node.comment ?? node.commentBefore);
      if (isScalar(node) && typeof node.value === 'number' && JSON.stringify(node.value) !== node.source)
        remarks.push(
          errorAt(spanOfNode(node), `YAML reads ${node.source} as ${node.value}. Put it in quotes, or write that`),
        );
      const names = new Set<string>();
      for (const { key } of isMap(node) ? node.items : []) {
        if (!isScalar(key)) {
          remarks.push(errorAt(spanOfNode(key), "A field's name must be text"));
          continue;
        }
        if (names.has(String(key))) remarks.push(errorAt(spanOfNode(key), twice(key)));
        names.add(String(key));
      }
    },
  });
  if (hasComment) {
    const from = Math.max(0, text.search(/(?<=^|\s)#/));
    remarks.push({
      from,
      to: from + 1,
      severity: 'warning',
      message: 'Comments are not stored. Use `description` for a note',
    });
  }
  function spanOf(path: readonly (string | number)[]): Span | undefined {
    const [node, parent] = [parsed.getIn(path, true), parsed.getIn(path.slice(0, -1), true)];
    if (node === undefined) return undefined;
    const span = spanOfNode(node);
    const name = isMap(parent) && parent.items.find(({ value }) => value === node)?.key;
    if (name && (isCollection(node) || span.from === span.to)) return spanOfNode(name);
    return isCollection(node) ? { from: span.from, to: span.from + 1 } : span;
  }
  return readOf(remarks, spanOf, () => JSON.parse(JSON.stringify(parsed.toJS())));
}

export const isJsonText = (text: string): boolean => /^\s*(\{\s*("|\}|$)|\[)/.test(text);

export function readText(text: string): Read {
  try {
    return isJsonText(text) ? readJson(text) : readYaml(text);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return { remarks: [errorAt(START, 'It is nested too deeply')], spanOf: () => undefined };
  }
}
