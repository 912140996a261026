import type { Document } from '../lib/document.ts';
import { inWords } from '../lib/field-errors.ts';
import { type Read, type Remark, readText, type Span } from './text.ts';

export interface Problem extends Remark {
  readonly line: number;
}

/** What the gateway says of a definition, each as `field.path[2]: what is wrong`. */
export interface Findings {
  readonly errors: readonly string[];
  readonly warnings: readonly string[];
}

export type Checker = (document: Document) => Promise<Findings>;

const MAX_PROBLEMS = 100;

/** The field that a message names, or its nearest ancestor in the text. */
function spanFor({ spanOf }: Read, message: string): Span {
  const [written = ''] = message.split(/: | \(| belongs /);
  let found = { path: [] as (string | number)[], span: { from: 0, to: 0 } };
  let name = '';
  for (const [, index, part] of written.matchAll(/\[(\d+)\]|([^.[]+)/g)) {
    // A name may hold dots of its own, as a version's or a path's does.
    name = name ? `${name}.${part}` : (part ?? '');
    const path = [...found.path, index ? Number(index) : name];
    const span = spanOf(path);
    if (span) [found, name] = [{ path, span }, ''];
  }
  return found.span;
}

export async function problemsIn(text: string, check: Checker): Promise<Problem[]> {
  const read = readText(text);
  const { errors = [], warnings = [] } = read.document ? await check(read.document) : {};
  const remarkOf =
    (severity: Remark['severity']) =>
    (message: string): Remark => ({
      ...spanFor(read, message),
      severity,
      message: message.replace(/(?<=^[^\s:]+: ).*/s, inWords),
    });
  return [...errors.map(remarkOf('error')), ...read.remarks, ...warnings.map(remarkOf('warning'))]
    .slice(0, MAX_PROBLEMS)
    .sort((a, b) => a.from - b.from)
    .map((remark) => ({ ...remark, line: text.slice(0, remark.from).split('\n').length }));
}
