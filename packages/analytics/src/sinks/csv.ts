import { csvLineOf } from '@conclave/core';
import { RECORD_FIELDS } from '../records/record.ts';
import { type FileSinkOptions, fileSink } from './files.ts';
import type { Sink } from './sink.ts';

/** RFC 4180, in UTF-8. */
export function csvSink(options: FileSinkOptions): Sink {
  return fileSink(options, {
    extension: 'csv',
    header: csvLineOf(RECORD_FIELDS),
    line: (record) => csvLineOf(RECORD_FIELDS.map((field) => record[field])),
  });
}
