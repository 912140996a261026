// A header holds bytes, one to a character, while definitions and keys hold text in any script.
const BEYOND_ASCII = /[^\0-\x7f]/;
const CONTROL = /[^\t -~\x80-\xff]/g;

export function textOf(bytes: string): string {
  return BEYOND_ASCII.test(bytes) ? Buffer.from(bytes, 'latin1').toString() : bytes;
}

export function bytesOf(text: string): string {
  return BEYOND_ASCII.test(text) ? Buffer.from(text).toString('latin1') : text;
}

/** A control character, which could end the header, becomes a space. */
export function headerValueOf(text: string): string {
  return bytesOf(text).replace(CONTROL, ' ');
}

/** Every value of one header as bytes, since decoding could make two values alike. `name` is in lower case. */
export function rawValuesIn(rawHeaders: readonly string[], name: string): string[] {
  return rawHeaders.filter(
    (_text, at) =>
      at % 2 === 1 && rawHeaders[at - 1]?.length === name.length && rawHeaders[at - 1]?.toLowerCase() === name,
  );
}

/** The same, as text. */
export function valuesIn(rawHeaders: readonly string[], name: string): string[] {
  return rawValuesIn(rawHeaders, name).map(textOf);
}
