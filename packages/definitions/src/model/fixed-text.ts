// The tokens of RE2's syntax: a character class, an escape, a count, or one character.
const TOKEN = /\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]|\\.|\{\d+(?:,\d*)?\}|./gs;
/** Escapes that go on beyond their letter, and flags, after which a count would apply to what came before. */
const HARD_TO_READ = /\\[\dQxpP]|\(\?[a-zA-Z-]*\)[*+?{]/;
const MAY_BE_ABSENT = /^(?:[*?]|\{\d)/;
const LITERAL = /^(?:[^\\[(){}.*+?^$|]|\\[^A-Za-z])$/;

/** Literal substrings that every match of a regular expression contains. The list may be incomplete. */
export function fixedTextOf(source: string): string[] {
  if (HARD_TO_READ.test(source)) return [];
  const pieces: string[] = [];
  let piece = '';
  let depth = 0;
  for (const token of source.match(TOKEN) ?? []) {
    if (depth === 0 && token === '|') return [];
    if (depth === 0 && LITERAL.test(token)) {
      piece += token.at(-1);
      continue;
    }
    pieces.push(MAY_BE_ABSENT.test(token) ? piece.slice(0, -1) : piece);
    piece = '';
    if (token === '(') depth++;
    else if (token === ')') depth--;
  }
  return [...pieces, piece].filter(Boolean);
}
