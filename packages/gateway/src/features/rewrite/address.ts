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

export const UPSTREAM_SCHEMES = ['http', 'https', 'ws', 'wss', 'h2c'];
const ABSOLUTE = /^(\w+):\/\/([^/?]*)/;
const DOT_SEGMENT = /\/(?:\.|%2e){1,2}(?:\/|$)/i;

/** Parses a rewrite's result, as a URL if it has one of `schemes`. Throws `invalid_path` for a dot segment. */
export function parseAddress(text: string, schemes: readonly string[], keepsSlashes = false): Address {
  const absolute = ABSOLUTE.exec(text);
  const [head = '', scheme = '', authority = ''] =
    absolute && schemes.includes(absolute[1]?.toLowerCase() ?? '') ? absolute : [];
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
