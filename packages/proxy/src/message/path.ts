export interface NormalPath {
  readonly path: string;
  readonly decodedPath: string;
}

const NEEDS_A_CLOSER_LOOK = /[^\x21-\x7e]|[%\\;#]|\/[/.]/;
const NOT_A_PATH = /[^\x21-\x7e\x80-\xff]|#|%00|%(?![0-9a-f]{2})/i;
const DOT = /^(?:\.|%2e)$/i;
const DOT_DOT = /^(?:\.|%2e){2}$/i;
const DOT_SEGMENT = /\/\.\.?(?:\/|$)/;

/**
 * Resolves dot segments, plain or encoded, and merges slashes (RFC 3986, 5.2.4 and 6.2.2). Every other byte stays.
 * Undefined for a malformed path, or one that would still traverse once an upstream decodes it, as `..%2F` does. With
 * `keepsSlashes`, only leading slashes are merged, which a URL parser would read as the start of a host.
 */
export function normalisePath(sent: string, keepsSlashes = false): NormalPath | undefined {
  if (sent[0] !== '/') return undefined;
  if (!NEEDS_A_CLOSER_LOOK.test(sent)) return { path: sent, decodedPath: sent };
  if (NOT_A_PATH.test(sent)) return undefined;
  const path = resolveSegments(sent, keepsSlashes);
  const decodedPath = readLeniently(path);
  return DOT_SEGMENT.test(decodedPath) ? undefined : { path, decodedPath };
}

function resolveSegments(sent: string, keepsSlashes: boolean): string {
  const kept: string[] = [];
  let endsInSlash = false;
  for (const segment of sent.split('/')) {
    endsInSlash = true;
    if (DOT_DOT.test(segment)) kept.pop();
    else if (segment === '' ? keepsSlashes && kept.length > 0 : !DOT.test(segment)) {
      kept.push(segment);
      endsInSlash = false;
    }
  }
  if (endsInSlash) kept.push('');
  return `/${kept.join('/')}`;
}

function readLeniently(path: string): string {
  const bytes = path.replace(/%([0-9a-f]{2})/gi, (_escape, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(bytes, 'latin1')
    .toString()
    .replace(/;[^/\\]*/g, '')
    .replace(/[/\\]+/g, '/');
}
