// The rows of a CSV or JSON Lines file.

import { pipeline, Readable } from 'node:stream';
import { isJsonObject, type JsonObject, messageOf } from '@conclave/core';
import { CsvError, parse } from 'csv-parse';
import { tryParseJson } from '../../config/json.ts';
import { Failure } from '../failure.ts';
import { linesIn, type TextFile } from '../files/text.ts';
import type { Columns } from './columns.ts';

const DELIMITERS = [',', ';', '\t', '|'];
/** A title and remarks may stand above the header. */
const LINES_SEARCHED = 30;
const MAX_ROW_BYTES = 1024 * 1024;
/** A blank line, a comment, or the fence of a code block that was copied along. */
const NO_JSON = /^\s*($|#|\/\/|```)/;

/** `number` is that of the row in a spreadsheet, or of the line in JSON Lines. */
export type Row = { readonly number: number } & ({ readonly fields: JsonObject } | { readonly error: string });

function attempt(number: number, read: () => JsonObject): Row {
  try {
    return { number, fields: read() };
  } catch (error) {
    return { number, error: messageOf(error) };
  }
}

async function* jsonRows(file: TextFile, columns: Columns): AsyncIterable<Row> {
  let number = 0;
  for await (const line of linesIn(file.read())) {
    number++;
    if (NO_JSON.test(line)) continue;
    yield attempt(number, () => {
      const object = tryParseJson(line.trim().replace(/,$/, ''));
      if (!isJsonObject(object)) throw new Error('expected one JSON object on each line');
      return columns.rowOf(columns.fieldsOf(Object.keys(object)), Object.values(object));
    });
  }
}

function delimiterOf(lines: readonly string[], columns: Columns): string | undefined {
  for (const line of lines) {
    const fitting = DELIMITERS.filter((each) => line.split(each).some((cell) => columns.isHash(cell)));
    const [best] = fitting.sort((a, b) => line.split(b).length - line.split(a).length);
    if (best) return best;
  }
  return undefined;
}

async function* recordsOf(file: TextFile, delimiter: string): AsyncIterable<string[]> {
  const parser = parse({
    delimiter,
    record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    trim: true,
    max_record_size: MAX_ROW_BYTES,
  });
  try {
    yield* pipeline(Readable.from(file.read()), parser, () => {});
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = /NOT_CLOSED|MAX_RECORD/.test(error.code) ? 'a quote is never closed' : 'text follows a closing quote';
    throw new Failure(`${file.name}, row ${Number(error.records) + 1}: ${cause}. Nothing was imported`);
  }
}

async function* csvRows(file: TextFile, columns: Columns, delimiter: string, firstNumber: number): AsyncIterable<Row> {
  let number = firstNumber - 1;
  let header: string[] | undefined;
  let fields: (string | null)[] = [];
  for await (const cells of recordsOf(file, delimiter)) {
    number++;
    // Old tools end a file with Ctrl-Z, and a copied code block ends with its fence.
    if (cells.every((cell) => /^[\s\p{Cc}`]*$/u.test(cell))) continue;
    if (header) {
      const names = header;
      // Files that were joined repeat their header.
      if (cells.every((cell, at) => cell.trim() === names[at]?.trim())) continue;
      // A first column without a name numbers the rows.
      const stray = cells.findIndex((cell, at) => at > 0 && cell.trim() !== '' && !names[at]?.trim());
      yield stray < 0
        ? attempt(number, () => columns.rowOf(fields, cells))
        : { number, error: `cell ${stray + 1} has no column; quote a value that holds "${delimiter}"` };
    } else if (cells.some((cell) => columns.isHash(cell))) {
      header = cells;
      try {
        fields = columns.fieldsOf(cells);
      } catch (error) {
        throw new Failure(`${file.name}, row ${number}: ${messageOf(error)}`);
      }
    }
  }
  if (!header) throw noHeader(file);
}

function noHeader({ name }: TextFile): Failure {
  return new Failure(`${name} has no header with the column hash; if that has another name, give --map COLUMN=hash`);
}

export async function* rowsOf(file: TextFile, columns: Columns): AsyncIterable<Row> {
  const lines: string[] = [];
  for await (const line of linesIn(file.read())) if (lines.push(line) === LINES_SEARCHED) break;
  const start = lines
    .filter((line) => !NO_JSON.test(line))
    .join('\n')
    .trimStart();
  if (/^\[\s*[{\]]/.test(start))
    throw new Failure(`${file.name} is a JSON array; make JSON Lines of it with: jq -c '.[]'`);
  if (start.startsWith('{')) return yield* jsonRows(file, columns);
  // Excel takes a `sep=` line as a directive, and does not count it as a row.
  const stated = /^"?sep=(.)/i.exec(lines[0] ?? '')?.[1];
  const delimiter = stated ?? delimiterOf(lines, columns);
  if (!delimiter) throw noHeader(file);
  yield* csvRows(file, columns, delimiter, stated ? 0 : 1);
}
