/** Undefined for text that is not JSON. The parser's message is dropped, since it may quote a secret. */
export function tryParseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
