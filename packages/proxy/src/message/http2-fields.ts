import type { OutgoingHttpHeaders } from 'node:http';

/** The ordinary lines among the raw ones of an HTTP/2 head. */
export function withoutPseudoHeaders(raw: readonly string[]): string[] {
  let first = 0;
  while (raw[first]?.[0] === ':') first += 2;
  return raw.slice(first);
}

/**
 * Lines as `node:http2` takes them. It throws at a repeat of any of some forty names, so repeats are joined as
 * RFC 9110 (section 5.3) allows, but for `set-cookie`, which cannot be.
 */
export function http2Fields(rawHeaders: readonly string[]): OutgoingHttpHeaders {
  const fields: Record<string, string | string[]> = Object.create(null);
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const name = (rawHeaders[at] as string).toLowerCase();
    const value = rawHeaders[at + 1] as string;
    const earlier = fields[name];
    if (Array.isArray(earlier)) earlier.push(value);
    else if (name === 'set-cookie') fields[name] = [value];
    else fields[name] = earlier === undefined ? value : `${earlier}${name === 'cookie' ? ';' : ','} ${value}`;
  }
  return fields;
}
