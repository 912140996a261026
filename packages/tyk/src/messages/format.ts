import { type ErrorFormat, errorCatalogue, jsonError, withDetail } from '@conclave/core';
import { z } from 'zod';
import { TYK_MESSAGES } from './table.ts';

/** Errors as Tyk writes them. */
export const tykErrors: ErrorFormat = {
  gateway(code, detail, custom) {
    const [usual, tyk] = [errorCatalogue[code], TYK_MESSAGES[code]];
    const status = custom?.status ?? tyk?.status ?? usual.status;
    const own = detail ? tyk?.withDetail?.(detail) : undefined;
    const error = custom?.message ?? tyk?.message ?? own ?? withDetail(usual.message, detail);
    return tyk?.plain
      ? { status, contentType: 'text/plain; charset=utf-8', body: error }
      : jsonError(status, { error });
  },
  admin(code, detail) {
    const [usual, tyk] = [errorCatalogue[code], TYK_MESSAGES[code]];
    const text = tyk?.message ? { message: tyk.message, detail } : { message: withDetail(usual.message, detail) };
    return jsonError(tyk?.status ?? usual.status, { status: 'error', ...text, code });
  },
  adminSchema: z.object({
    status: z.literal('error'),
    message: z.string(),
    code: z.string(),
    detail: z.string().optional(),
  }),
};
