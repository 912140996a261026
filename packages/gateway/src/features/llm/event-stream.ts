// Server-sent events, as the text that they came as, a byte to a character.
// https://html.spec.whatwg.org/multipage/server-sent-events.html#event-stream-interpretation

/** A longer event is not held. */
const MAX_EVENT_LENGTH = 1024 * 1024;
const BLANK_LINE = /\n\r?\n|\r\r/g;
const LONGEST_BLANK_LINE = 3;

export interface EventReader {
  /** Gets a whole event, with its blank line, and gives what to pass on in its place. */
  read(event: string): string;
  /** Sees the pieces of an event that is too long to hold, which pass on as they are. */
  skim(piece: string, isLast: boolean): void;
}

export class EventSplitter {
  readonly #reader: EventReader;
  #parts: string[] = [];
  #length = 0;
  /** The end of the unfinished event, in which a blank line may have begun. */
  #tail = '';
  #isSkimming = false;

  constructor(reader: EventReader) {
    this.#reader = reader;
  }

  /** Returns the text to pass on. */
  add(chunk: string): string {
    const text = this.#tail + chunk;
    let [start, lastEnd, output] = [this.#tail.length, 0, ''];
    for (const { index, 0: blank } of text.matchAll(BLANK_LINE)) {
      lastEnd = index + blank.length;
      const event = this.take() + text.slice(start, lastEnd);
      output += this.#isSkimming ? this.#skim(event, true) : this.#reader.read(event);
      start = lastEnd;
    }
    this.#tail = text.slice(Math.max(lastEnd, text.length + 1 - LONGEST_BLANK_LINE));
    if (start === text.length) return output;
    this.#parts.push(text.slice(start));
    this.#length += text.length - start;
    return this.#isSkimming || this.#length > MAX_EVENT_LENGTH ? output + this.#skim(this.take(), false) : output;
  }

  #skim(piece: string, isLast: boolean): string {
    this.#isSkimming = !isLast;
    this.#reader.skim(piece, isLast);
    return piece;
  }

  /** What is held of an unfinished event. */
  take(): string {
    if (this.#length === 0) return '';
    const held = this.#parts.join('');
    [this.#parts, this.#length] = [[], 0];
    return held;
  }
}

export function dataOf(event: string): string {
  return event
    .split(/\r\n?|\n/)
    .flatMap((line) => (line.startsWith('data:') ? line.slice('data:'.length) : []))
    .join('\n');
}
