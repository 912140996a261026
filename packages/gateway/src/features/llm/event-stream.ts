// Server-sent events, as the text that they came as, a byte to a character.
// https://html.spec.whatwg.org/multipage/server-sent-events.html#event-stream-interpretation

/** A longer event passes on unread. */
const MAX_EVENT_LENGTH = 4 * 1024 * 1024;
const BLANK_LINE = /\n\r?\n|\r\r/g;
const LONGEST_BLANK_LINE = 3;

/** Cuts a stream into whole events, each with its blank line. */
export class EventSplitter {
  #parts: string[] = [];
  #length = 0;
  /** The end of what is held, in which a blank line may have begun. */
  #tail = '';
  #isSkipping = false;

  /** Returns the text to pass on, in which `read` has replaced each event. */
  add(chunk: string, read: (event: string) => string): string {
    const text = this.#tail + chunk;
    let [start, output] = [this.#tail.length, ''];
    this.#tail = text.slice(1 - LONGEST_BLANK_LINE);
    for (const { index, 0: blank } of text.matchAll(BLANK_LINE)) {
      const end = index + blank.length;
      const event = this.take() + text.slice(start, end);
      output += this.#isSkipping ? event : read(event);
      [start, this.#isSkipping, this.#tail] = [
        end,
        false,
        text.slice(Math.max(end, text.length + 1 - LONGEST_BLANK_LINE)),
      ];
    }
    if (start === text.length) return output;
    this.#parts.push(text.slice(start));
    this.#length += text.length - start;
    this.#isSkipping ||= this.#length > MAX_EVENT_LENGTH;
    return this.#isSkipping ? output + this.take() : output;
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
