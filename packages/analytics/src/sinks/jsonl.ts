import { type FileSinkOptions, fileSink } from './files.ts';
import type { Sink } from './sink.ts';

export function jsonlSink(options: FileSinkOptions): Sink {
  return fileSink(options, { extension: 'jsonl', header: '', line: (record) => `${JSON.stringify(record)}\n` });
}
