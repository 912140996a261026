import type { PathTemplate } from '@conclave/definitions';

/** What one piece between separators must be, or begin with, for a template to have a chance of matching. */
export interface PrefixStep {
  readonly text: string;
  readonly whole: boolean;
}

/** Patterns made only of these can match neither a slash nor a dot. Any other is taken to be able to. */
const WITHIN_PIECE = /^(?:[\w|()?+*{},:-]|\\[dw-]|\[(?:\w|\\[dw-]|(?<=\w)-(?=\w))+-?\])*$/;

interface Piece extends PrefixStep {
  /** The piece may match a separator, so the pieces beyond it cannot be told apart. */
  readonly spans: boolean;
}

function piecesOf(template: PathTemplate, separator: string): Piece[] {
  const pieces: Piece[] = [];
  let piece: Piece = { text: '', whole: true, spans: false };
  for (const part of template) {
    if (typeof part !== 'string') {
      const within = part.pattern === `[^${separator}]+` || WITHIN_PIECE.test(part.pattern);
      piece = { text: piece.text, whole: false, spans: piece.spans || !within };
      continue;
    }
    const [first, ...others] = part.split(separator);
    if (piece.whole) piece = { ...piece, text: piece.text + first };
    for (const text of others) {
      pieces.push(piece);
      piece = { text, whole: true, spans: false };
    }
  }
  return [...pieces, piece];
}

/** The steps after the leading slash. A listen path may end in the middle of a segment, so the last is not whole. */
export function pathPrefix(listenPath: PathTemplate): PrefixStep[] {
  const pieces = piecesOf(listenPath, '/').slice(1);
  const last = pieces.findIndex(({ spans }, at) => spans || at === pieces.length - 1);
  const steps = pieces.slice(0, last + 1).map(({ text, whole }, at) => ({ text, whole: whole && at < last }));
  // An empty last step would match every segment, so it is left out.
  return steps[last]?.text === '' ? steps.slice(0, last) : steps;
}

/** The labels from the right, where domains are alike. */
export function domainPrefix(domain: PathTemplate): PrefixStep[] {
  const pieces = piecesOf(domain, '.');
  return pieces.slice(pieces.findLastIndex(({ spans }) => spans) + 1).reverse();
}
