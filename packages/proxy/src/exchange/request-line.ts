import type { ErrorCode } from '@conclave/core';
import { normalisePath } from '../message/path.ts';
import type { ListenerLimits } from './limits.ts';
import type { IncomingRequest } from './protocol.ts';

export interface RequestLine {
  readonly path: string;
  readonly decodedPath: string;
  readonly query: string;
  readonly host: string;
  /** Why the request must be rejected before any feature sees it. */
  readonly error: ErrorCode | undefined;
}

const ABSOLUTE_FORM = /^https?:\/\/([^/?#]+)\/?(.*)$/is;
const HOST = /^(?:\[[\da-f:.]+\]|[\w.~%!$&'()*+;=-]*)(?::\d*)?$/i;
const NOT_A_QUERY = /[^\x21\x22\x24-\x7e\x80-\xff]/;

function invalid(error: ErrorCode): RequestLine {
  return { path: '/', decodedPath: '/', query: '', host: '', error };
}

export function readRequestLine(
  { target, host }: Pick<IncomingRequest, 'target' | 'host'>,
  limits: Pick<ListenerLimits, 'maxUrlBytes' | 'keepsSlashes'>,
): RequestLine {
  if (target.length > limits.maxUrlBytes) return invalid('url_too_long');
  if (!HOST.test(host)) return invalid('malformed_request');
  if (target[0] !== '/') {
    // An absolute target overrides Host: https://www.rfc-editor.org/rfc/rfc9112#section-3.2.2
    const [, authority, rest] = ABSOLUTE_FORM.exec(target) ?? [];
    return authority ? readRequestLine({ target: `/${rest}`, host: authority }, limits) : invalid('invalid_path');
  }
  const mark = target.indexOf('?');
  const query = mark < 0 ? '' : target.slice(mark + 1);
  const normal = normalisePath(mark < 0 ? target : target.slice(0, mark), limits.keepsSlashes);
  if (!normal || (query && NOT_A_QUERY.test(query))) return invalid('invalid_path');
  return { path: normal.path, decodedPath: normal.decodedPath, query, host, error: undefined };
}
