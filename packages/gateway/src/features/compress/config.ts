import { sizeField } from '@conclave/definitions';
import { z } from 'zod';

/** The best first. */
export const ENCODINGS = ['zstd', 'br', 'gzip'] as const;
export type Encoding = (typeof ENCODINGS)[number];

export interface CompressConfig {
  /** In order of preference; undefined for all that this Node has. */
  readonly encodings: readonly Encoding[] | undefined;
  readonly minBytes: number;
  /** In lower case, as `type/subtype`, `type/*` or `*+suffix`. */
  readonly types: readonly string[];
}

/** Each of their messages must reach the client as it is. */
export const NEVER_COMPRESSED = /^(?:text\/event-stream|application\/grpc)/;

const DEFAULT_MIN_BYTES = 1024;
const DEFAULT_TYPES = [
  ...['text/*', '*+json', '*+xml', 'font/ttf', 'font/otf'],
  ...['json', 'x-ndjson', 'xml', 'yaml', 'javascript', 'graphql', 'wasm'].map((subtype) => `application/${subtype}`),
];

const typeField = z
  .string()
  .max(256)
  .toLowerCase()
  .regex(/^(?:[\w.-]+\/(?:\*|[\w.+-]+)|\*\+[\w.-]+)$/, 'expected a type such as application/json, text/* or *+json')
  .refine((type) => !NEVER_COMPRESSED.test(type), 'is never compressed');

const longForm = z.strictObject({
  encodings: z
    .array(z.enum(ENCODINGS))
    .min(1)
    .max(ENCODINGS.length)
    .refine((names) => new Set(names).size === names.length, 'names an encoding twice')
    .optional()
    .describe('The encodings to offer, the preferred first; by default zstd where Node has it, br and gzip.'),
  min_size: sizeField.optional().describe('A body that is known to be shorter is left as it is; 1KiB by default.'),
  types: z
    .array(typeField)
    .min(1)
    .max(100)
    .optional()
    .describe(
      'The content types to compress, such as application/json, text/* or *+json; by default the textual ones.',
    ),
});

export const compressSchema = z
  .union([z.boolean(), longForm])
  .describe('Compresses responses for clients that accept it.')
  .transform((written): CompressConfig | undefined => {
    if (written === false) return undefined;
    const { encodings, min_size = DEFAULT_MIN_BYTES, types = DEFAULT_TYPES } = written === true ? {} : written;
    return { encodings, minBytes: min_size, types };
  });
