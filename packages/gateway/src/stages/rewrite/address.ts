import { ConclaveError } from '@conclave/core';
import { escapeUnsafe } from '@conclave/definitions';
import { normalisePath } from '@conclave/proxy';

export interface Address {
  /** In lower case; empty for a bare path. */
  readonly scheme: string;
  readonly authority: string;
  readonly path: string;
  readonly query: string;
}

const ABSOLUTE = /^(https?|wss?|h2c|tyk):\/\/([^/?]*)/i;
const DOT_SEGMENT = /\/(?:\.|%2e){1,2}(?:\/|$)/i;

/** Takes apart what a rewrite gave. A client has a hand in that, so it may not climb: throws `invalid_path`. */
export function parseAddress(text: string, mayBeAbsolute: boolean, keepsSlashes = false): Address {
  const [head = '', scheme = '', authority = ''] = (mayBeAbsolute && ABSOLUTE.exec(text)) || [];
  const [written = '', query = ''] = escapeUnsafe(text.slice(head.length))
    .replaceAll('#', '%23')
    .split(/\?(.*)/);
  const rooted = written.startsWith('/') ? written : `/${written}`;
  const path = DOT_SEGMENT.test(rooted) ? undefined : normalisePath(rooted, keepsSlashes)?.path;
  if (path === undefined) throw new ConclaveError('invalid_path');
  return { scheme: scheme.toLowerCase(), authority, path, query };
}

export function originOf({ scheme, authority }: Address): string {
  const origin = `${scheme}://${authority}`;
  if (!/^[\w.:[\]-]+$/.test(authority) || !URL.canParse(origin)) throw new ConclaveError('rewrite_failed');
  return origin;
}
