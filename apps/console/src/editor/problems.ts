import { findNodeAtLocation, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';

export interface Problem {
  readonly from: number;
  readonly to: number;
  readonly line: number;
  readonly message: string;
}

/** Returns the gateway's error for a definition, if there is one. */
export type Validator = (draft: Record<string, unknown>) => Promise<string | undefined>;

const HEADLINE = /^(The definition|Another API) [^:]*: /;
/** The error lists `field.path[2]: what is wrong`, separated by semicolons. */
const NEXT_PROBLEM = /; (?=[\w$-]+[^\s:]*(?::| \())/;

function problemAt(text: string, { offset, length }: { offset: number; length: number }, message: string): Problem {
  return { from: offset, to: offset + length, line: text.slice(0, offset).split('\n').length, message };
}

/** The JSON node of the field that a message names, or of its nearest ancestor in the text. */
function nodeFor(root: Node, message: string): Node {
  const [path = ''] = message.split(/: | \(| belongs /);
  let node = root;
  let name = '';
  for (const [, index, part] of path.matchAll(/\[(\d+)\]|([^.[]+)/g)) {
    // A name may hold dots of its own, as a version's or a path's does.
    name = name ? `${name}.${part}` : (part ?? '');
    const child = findNodeAtLocation(node, [index ? Number(index) : name]);
    if (child) [node, name] = [child, ''];
  }
  const isLong = node.type === 'object' || node.type === 'array';
  if (!isLong) return node;
  return node.parent?.type === 'property' ? (node.parent.children?.[0] as Node) : { ...node, length: 1 };
}

export async function problemsIn(text: string, validate: Validator): Promise<Problem[]> {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { disallowComments: true });
  const [first] = errors;
  if (first) {
    const cause = printParseErrorCode(first.error)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    return [problemAt(text, first, `This is not JSON: ${cause}`)];
  }
  if (root?.type !== 'object') return [problemAt(text, { offset: 0, length: 0 }, 'A definition is an object')];
  const rejection = await validate(JSON.parse(text));
  const messages = rejection?.replace(HEADLINE, '').split(NEXT_PROBLEM) ?? [];
  return messages.map((message) => problemAt(text, nodeFor(root, message), message)).sort((a, b) => a.from - b.from);
}
