/** https://owasp.org/www-community/attacks/CSV_Injection */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@])/;
/** In some locales a spreadsheet splits at a semicolon. */
const NEEDS_QUOTES = /[",;\t\r\n]/;

type Cell = string | number | null | undefined;

function cellOf(value: Cell): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = FORMULA.test(value) ? `'${value}` : value;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** RFC 4180. No text becomes a formula. */
export const csvLineOf = (cells: readonly Cell[]): string => `${cells.map(cellOf).join(',')}\r\n`;
