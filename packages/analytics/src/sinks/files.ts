import { mkdir, open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Clock } from '@conclave/core';
import type { RequestRecord } from '../records/record.ts';
import type { Delivery, Sink, SinkName } from './sink.ts';

export interface FileSinkOptions extends SinkName {
  readonly dir: string;
  /** A file is rotated at this size, and at the end of each period of `rotateMs`. */
  readonly maxFileBytes: number;
  readonly rotateMs: number;
  readonly clock: Clock;
}

export interface FileFormat {
  readonly extension: string;
  readonly header: string;
  line(record: RequestRecord): string;
}

interface CurrentFile {
  readonly path: string;
  /** The master, term and period that the file belongs to. */
  readonly purpose: string;
  bytes: number;
}

/** No two masters ever write to one file, and a rotated file is never written to again. */
export function fileSink({ id, name, dir, maxFileBytes, rotateMs, clock }: FileSinkOptions, format: FileFormat): Sink {
  let current: CurrentFile | undefined;
  let count = 0;

  function fileFor({ node, term }: Delivery): CurrentFile {
    const author = `${node.replace(/[^\w.-]+/g, '_')}-term${term}`;
    const purpose = `${author} ${Math.floor(clock.now() / rotateMs)}`;
    if (current?.purpose === purpose && current.bytes < maxFileBytes) return current;
    const time = new Date(clock.now()).toISOString().replace(/[-:]|\.\d+/g, '');
    const serial = String(++count).padStart(4, '0');
    return { path: join(dir, `requests-${time}-${author}-${serial}.${format.extension}`), purpose, bytes: 0 };
  }

  return {
    id,
    name,
    async write(records, delivery) {
      current = fileFor(delivery);
      await mkdir(dir, { recursive: true });
      current.bytes = await append(current.path, format.header, records.map(format.line).join(''));
    },
  };
}

/** Opens the file each time, since a log shipper may have moved it. Returns the file's new size. */
async function append(path: string, header: string, lines: string): Promise<number> {
  const file = await open(path, 'a', 0o640);
  try {
    const { size } = await file.stat();
    const bytes = Buffer.from(size === 0 ? header + lines : lines);
    try {
      await file.appendFile(bytes);
      await file.datasync();
    } catch (error) {
      // A full disk must not leave half a line.
      await file.truncate(size).catch(() => {});
      throw error;
    }
    return size + bytes.length;
  } finally {
    await file.close();
  }
}
