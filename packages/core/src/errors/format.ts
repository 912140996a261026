import { z } from 'zod';
import type { ErrorEntry } from './entry.ts';
import { type ErrorCode, errorCatalogue, withDetail } from './index.ts';

export interface ErrorResponse {
  readonly status: number;
  readonly contentType: string;
  readonly body: string;
}

/** How errors are written on the wire. A node has one, which its `error_style` chooses. */
export interface ErrorFormat {
  /** For a proxied request. `custom` is what a definition puts in place of the catalogue's entry. */
  gateway(code: ErrorCode, detail?: string, custom?: Partial<ErrorEntry>): ErrorResponse;
  admin(code: ErrorCode, detail?: string): ErrorResponse;
  /** The body of an admin error, for the OpenAPI document. */
  readonly adminSchema: z.ZodType;
}

export function jsonError(status: number, body: object): ErrorResponse {
  return { status, contentType: 'application/json', body: JSON.stringify(body) };
}

function standardError(code: ErrorCode, detail?: string, custom?: Partial<ErrorEntry>): ErrorResponse {
  const { status, message } = errorCatalogue[code];
  return jsonError(custom?.status ?? status, { error: custom?.message ?? withDetail(message, detail), code });
}

export const standardErrors: ErrorFormat = {
  gateway: standardError,
  admin: standardError,
  adminSchema: z.object({ error: z.string(), code: z.string() }),
};
