// Parses JSON within bounds, and in steps. A scan checks the bounds before anything is built, and cuts large arrays and
// objects into pieces. `JSON.parse` reads the pieces, so it alone decides what is valid.
import type { JsonObject } from './json.ts';
import type { Steps } from './steps.ts';

export interface JsonBounds {
  readonly maxDepth: number;
  /** Counts arrays, objects and their members. */
  readonly maxValues: number;
}

export interface JsonOptions extends JsonBounds {
  /** Called for each duplicate name in an object. As with `JSON.parse`, the last value counts. */
  readonly onDuplicate?: ((path: readonly PropertyKey[]) => void) | undefined;
  /** In characters. */
  readonly pieceLength?: number;
}

/** The text exceeds a bound. */
export class JsonBoundError extends Error {}

/** An array or an object in the text. */
interface Container {
  readonly start: number;
  end: number;
  /** Set if the container is large. Each piece is a run of small members, or one large member. */
  pieces: Piece[] | undefined;
  /** The offsets of the bracket or comma after the last piece, and of the last comma seen. */
  cut: number;
  comma: number;
  /** The current member, if it is large. */
  large: Container | undefined;
  /** The current member's index, or its name when looking for duplicates. */
  step: number | string;
  names: Set<string> | undefined;
}

interface Piece {
  readonly from: number;
  readonly to: number;
  readonly large?: Container | undefined;
}

const PIECE_LENGTH = 32 * 1024;
const [QUOTE, COMMA, COLON, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('",:\\[]{}');

function containerAt(start: number): Container {
  return { start, end: -1, pieces: undefined, cut: start, comma: start, large: undefined, step: 0, names: undefined };
}

function cutAt(container: Container, at: number): void {
  container.pieces ??= [];
  container.pieces.push({ from: container.cut + 1, to: at, large: container.large });
  container.cut = at;
  container.large = undefined;
}

class Scan {
  /** Stands for the text as a whole, whose one member is the value. */
  readonly root = containerAt(-1);
  readonly #text: string;
  readonly #options: JsonOptions;
  readonly #pieceLength: number;
  readonly #open: Container[] = [];
  #at = 0;
  #values = 1;
  #stringStart = 0;
  #stringEnd = 0;
  #inString = false;

  constructor(text: string, options: JsonOptions) {
    this.#text = text;
    this.#options = options;
    this.#pieceLength = options.pieceLength ?? PIECE_LENGTH;
  }

  /** Reads one piece's length further. False at the end. */
  advance(): boolean {
    const text = this.#text;
    const until = Math.min(text.length, this.#at + this.#pieceLength);
    let at = this.#at;
    let inString = this.#inString;
    for (; at < until; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) {
        inString = !inString;
        if (inString) this.#stringStart = at;
        else this.#stringEnd = at + 1;
      } else if (inString) {
        if (code === BACKSLASH) at++;
      } else if (code === COMMA) this.#comma(at);
      else if (code === COLON) this.#name();
      else if (code === OPEN_ARRAY || code === OPEN_OBJECT) this.#enter(at);
      else if (code === CLOSE_ARRAY || code === CLOSE_OBJECT) this.#leave(at);
    }
    this.#at = at;
    this.#inString = inString;
    if (at < text.length) return true;
    // `JSON.parse` would build the whole value before it found the error.
    if (this.#open.length > 0 && text.length > this.#pieceLength) throw new SyntaxError('Unexpected end of JSON input');
    return false;
  }

  #count(): void {
    const { maxValues } = this.#options;
    if (++this.#values > maxValues) throw new JsonBoundError(`it holds more than ${maxValues} values`);
  }

  #enter(at: number): void {
    const { maxDepth } = this.#options;
    if (this.#open.push(containerAt(at)) > maxDepth)
      throw new JsonBoundError(`it is nested deeper than ${maxDepth} levels`);
    const next = this.#text.charCodeAt(at + 1);
    if (next !== CLOSE_ARRAY && next !== CLOSE_OBJECT) this.#count();
  }

  #comma(at: number): void {
    this.#count();
    const container = this.#open.at(-1);
    if (!container) return;
    if (container.large || at - container.cut > this.#pieceLength) cutAt(container, at);
    container.comma = at;
    if (typeof container.step === 'number') container.step++;
  }

  #name(): void {
    const { onDuplicate } = this.#options;
    const container = onDuplicate && this.#open.at(-1);
    if (!container) return;
    const name = nameIn(this.#text.slice(this.#stringStart, this.#stringEnd));
    container.step = name;
    container.names ??= new Set();
    if (container.names.has(name)) onDuplicate(this.#open.map(({ step }) => step));
    container.names.add(name);
  }

  #leave(at: number): void {
    const container = this.#open.pop();
    if (!container || !(container.pieces || container.large || at - container.start > this.#pieceLength)) return;
    cutAt(container, at);
    container.end = at;
    container.names = undefined;
    const parent = this.#open.at(-1) ?? this.root;
    if (parent.large) throw new SyntaxError(`Unexpected value in JSON at position ${container.start}`);
    if (parent.comma > parent.cut) cutAt(parent, parent.comma);
    parent.large = container;
  }
}

function nameIn(quoted: string): string {
  try {
    return quoted.includes('\\') ? JSON.parse(quoted) : quoted.slice(1, -1);
  } catch {
    // The parse that follows reports the error.
    return quoted;
  }
}

/** Parses the text of a piece between two brackets, with `[]` in place of its large member. */
function parsePiece(text: string, { from, to, large }: Piece, open: string, close: string): unknown {
  const inside = large ? `${text.slice(from, large.start)}[]${text.slice(large.end + 1, to)}` : text.slice(from, to);
  try {
    return JSON.parse(open + inside + close);
  } catch (error) {
    const inText = (_: string, written: string): string => {
      const at = from + Number(written) - open.length;
      return `position ${large && at > large.start ? at + large.end - large.start - 1 : at}`;
    };
    throw new SyntaxError((error as Error).message.replace(/position (\d+).*/s, inText));
  }
}

function* build(text: string, { start, end, pieces = [] }: Container): Steps<unknown> {
  const whole: unknown[] | JsonObject = text[start] === '[' ? [] : {};
  for (const piece of pieces) {
    const members = parsePiece(text, piece, text[start] as string, text[end] as string) as JsonObject;
    const names = Array.isArray(members) ? undefined : Object.keys(members);
    if ((names ?? members).length === 0 && pieces.length > 1)
      throw new SyntaxError(`Unexpected comma in JSON at position ${piece.from}`);
    const large = piece.large && (yield* build(text, piece.large));
    if (Array.isArray(whole)) for (const item of members as unknown as unknown[]) whole.push(large ?? item);
    for (const name of names ?? []) {
      // An assignment to `__proto__` would set the prototype.
      const field = { value: large ?? members[name], enumerable: true, writable: true, configurable: true };
      Object.defineProperty(whole, name, field);
    }
    yield;
  }
  return whole;
}

/** Returns what `JSON.parse` would. Throws a `SyntaxError` or a `JsonBoundError`. */
export function* parseJson(text: string, options: JsonOptions): Steps<unknown> {
  const scan = new Scan(text, options);
  while (scan.advance()) yield;
  const { large } = scan.root;
  if (!large) return JSON.parse(text);
  parsePiece(text, { from: 0, to: text.length, large }, '', '');
  return yield* build(text, large);
}

/** For text that a node wrote itself, from values that were within bounds. */
export function* parseOwnJson(text: string): Steps<unknown> {
  if (text.length <= PIECE_LENGTH) return JSON.parse(text);
  return yield* parseJson(text, { maxDepth: Number.POSITIVE_INFINITY, maxValues: Number.POSITIVE_INFINITY });
}
