import type { OutgoingHttpHeaders } from 'node:http';

/** The raw headers of an HTTP/2 head, without `:method`, `:status` and the like. */
export function withoutPseudoHeaders(raw: readonly string[]): string[] {
  let first = 0;
  while (raw[first]?.[0] === ':') first += 2;
  return raw.slice(first);
}

/**
 * Headers as `node:http2` takes them. Node throws if any of some forty names is repeated, so repeats are joined as RFC
 * 9110 (section 5.3) allows, except `set-cookie`, which cannot be joined.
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
