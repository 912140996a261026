// Reads exactly the JSON of RFC 8259 into a tree, in steps and with no recursion.
import { JsonBoundError, type JsonBounds, type Steps } from '@conclave/core';
import { Container, FEW_MEMBERS, type Value } from './tree.ts';

type Expected = 'value' | 'first value' | 'name' | 'first name' | 'colon' | 'comma' | 'end';

const STEP_LENGTH = 8192;
const [TAB, LINE_FEED, RETURN, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = Buffer.from('\t\n\r ",:\\');
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('[]{}');
const FIRST_PRINTABLE = 0x20;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
/** A number is read in one step, so its digits have a bound. */
const LITERAL = /-?(?:0|[1-9]\d{0,65535})(?:\.\d{1,65536})?(?:[eE][+-]?\d{1,65536})?|true|false|null/y;

class Parser {
  root: Value = '';
  readonly #text: string;
  readonly #bounds: JsonBounds;
  readonly #open: Container[] = [];
  readonly #starts: number[] = [];
  #expected: Expected = 'value';
  #at = 0;
  #values = 0;
  #quotedName = '';
  /** -1 outside a string. */
  #stringStart = -1;

  constructor(text: string, bounds: JsonBounds) {
    this.#text = text;
    this.#bounds = bounds;
  }

  get #expectsValue(): boolean {
    return this.#expected === 'value' || this.#expected === 'first value';
  }

  /** Reads one step's length further. False at the end. */
  advance(): boolean {
    const until = Math.min(this.#text.length, this.#at + STEP_LENGTH);
    while (this.#at < until) {
      if (this.#stringStart < 0) this.#token();
      else this.#string(until);
    }
    if (this.#at < this.#text.length) return true;
    this.#demand(this.#expected === 'end');
    return false;
  }

  #demand(holds: boolean): void {
    if (!holds) throw new SyntaxError(`Unexpected input at byte ${this.#at}`);
  }

  #skip(pattern: RegExp): void {
    pattern.lastIndex = this.#at;
    this.#demand(pattern.test(this.#text));
    this.#at = pattern.lastIndex;
  }

  #token(): void {
    const start = this.#at;
    const code = this.#text.charCodeAt(start);
    switch (code) {
      case SPACE:
      case LINE_FEED:
      case RETURN:
      case TAB:
        break;
      case QUOTE:
        this.#demand(this.#expectsValue || this.#expected === 'name' || this.#expected === 'first name');
        this.#stringStart = start;
        break;
      case COLON:
        this.#demand(this.#expected === 'colon');
        this.#expected = 'value';
        break;
      case COMMA:
        this.#demand(this.#expected === 'comma');
        this.#expected = this.#open.at(-1)?.isArray ? 'value' : 'name';
        break;
      case OPEN_ARRAY:
      case OPEN_OBJECT:
        this.#enter(new Container(code === OPEN_ARRAY));
        break;
      case CLOSE_ARRAY:
      case CLOSE_OBJECT:
        this.#leave(code === CLOSE_ARRAY);
        break;
      default:
        this.#skip(LITERAL);
        this.#add(this.#text.slice(start, this.#at));
        return;
    }
    this.#at++;
  }

  #string(until: number): void {
    const text = this.#text;
    let at = this.#at;
    let code = 0;
    for (; at < until; at++) {
      code = text.charCodeAt(at);
      if (code === QUOTE || code === BACKSLASH || code < FIRST_PRINTABLE) break;
    }
    this.#at = at;
    if (at === until) return;
    if (code !== QUOTE) {
      this.#skip(ESCAPE);
      return;
    }
    const string = text.slice(this.#stringStart, ++this.#at);
    this.#stringStart = -1;
    if (this.#expectsValue) this.#add(string);
    else {
      this.#quotedName = string;
      this.#expected = 'colon';
    }
  }

  #add(value: Value): void {
    const { maxValues } = this.#bounds;
    this.#demand(this.#expectsValue);
    if (++this.#values > maxValues) throw new JsonBoundError(`it holds more than ${maxValues} values`);
    const parent = this.#open.at(-1);
    if (parent) parent.members.push({ quotedName: parent.isArray ? '' : this.#quotedName, key: undefined, value });
    else this.root = value;
    this.#expected = parent ? 'comma' : 'end';
  }

  #enter(container: Container): void {
    const { maxDepth } = this.#bounds;
    this.#add(container);
    if (this.#open.push(container) > maxDepth) throw new JsonBoundError(`it is nested deeper than ${maxDepth} levels`);
    this.#starts.push(this.#at);
    this.#expected = container.isArray ? 'first value' : 'first name';
  }

  #leave(isArray: boolean): void {
    const mayEnd = this.#expected === 'comma' || this.#expected === (isArray ? 'first value' : 'first name');
    this.#demand(mayEnd && this.#open.at(-1)?.isArray === isArray);
    const container = this.#open.pop() as Container;
    container.text = this.#text.slice(this.#starts.pop(), this.#at + 1);
    // A copy has no spare capacity, which adds up over many small objects.
    if (container.members.length <= FEW_MEMBERS) container.members = container.members.slice();
    this.#expected = this.#open.length > 0 ? 'comma' : 'end';
  }
}

/** `text` holds valid UTF-8, a byte to a character. Throws a `SyntaxError` or a `JsonBoundError`. */
export function* parseTree(text: string, bounds: JsonBounds): Steps<Value> {
  const parser = new Parser(text, bounds);
  while (parser.advance()) yield;
  return parser.root;
}
