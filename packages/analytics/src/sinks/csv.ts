import { RECORD_FIELDS } from '../records/record.ts';
import { type FileSinkOptions, fileSink } from './files.ts';
import type { Sink } from './sink.ts';

/** https://owasp.org/www-community/attacks/CSV_Injection */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@])/;
/** In some locales a spreadsheet splits at a semicolon. */
const NEEDS_QUOTES = /[",;\t\r\n]/;

function cellOf(value: string | number | null | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = FORMULA.test(value) ? `'${value}` : value;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** RFC 4180, in UTF-8. */
export function csvSink(options: FileSinkOptions): Sink {
  return fileSink(options, {
    extension: 'csv',
    header: `${RECORD_FIELDS.join(',')}\r\n`,
    line: (record) => `${RECORD_FIELDS.map((field) => cellOf(record[field])).join(',')}\r\n`,
  });
}
