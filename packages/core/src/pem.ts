const BEGINNING = '-----BEGIN ';

/** PEM as people get it into one line: raw, with `\n` escapes, or in base64. Undefined for anything else. */
export function pemIn(text: string): string | undefined {
  const pem = [text, Buffer.from(text, 'base64').toString('latin1')].find((form) => form.includes(BEGINNING));
  const lines = pem?.split(/[\r\n]|\\[rn]/).flatMap((line) => line.trim() || []);
  return lines && `${lines.join('\n')}\n`;
}
