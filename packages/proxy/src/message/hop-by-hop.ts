// What belongs to one connection and so is not passed on: https://www.rfc-editor.org/rfc/rfc9110#section-7.6.1
import type { HeaderList } from './header-list.ts';

const HOP_BY_HOP = [
  'connection',
  'http2-settings',
  'keep-alive',
  'proxy-authenticate',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'transfer-encoding',
  'upgrade',
];
// Each side writes the rest afresh, so that framing can never disagree with the bytes that follow.
const NOT_RELAYED = new Set([...HOP_BY_HOP, 'content-length']);
const NOT_FORWARDED = new Set([...NOT_RELAYED, 'host', 'expect']);
// An upstream that merges trailers into headers would let these around every rule.
const NOT_A_REQUEST_TRAILER = new Set([
  ...NOT_FORWARDED,
  ...['authorization', 'cookie', 'trailer', 'forwarded', 'x-real-ip'],
  ...['x-forwarded-for', 'x-forwarded-host', 'x-forwarded-proto'],
]);

export function tokensOf(list: string): string[] {
  return list.split(',').map((token) => token.trim().toLowerCase());
}

function namesNoHeader(connection: string): boolean {
  return connection === 'keep-alive' || connection === 'close';
}

/** Done on arrival, before anything is added, so that a sender can strip only its own headers. */
export function withoutNamedByConnection(headers: HeaderList): string[] {
  const connection = headers.joined('connection', ',');
  if (connection === undefined || namesNoHeader(connection)) return headers.lines;
  const named = new Set(tokensOf(connection).filter((name) => !NOT_FORWARDED.has(name)));
  return without(headers.lines, named);
}

function without(lines: readonly string[], names: ReadonlySet<string>): string[] {
  const kept: string[] = [];
  for (let at = 0; at < lines.length; at += 2) {
    const name = lines[at] as string;
    if (!names.has(name.toLowerCase())) kept.push(name, lines[at + 1] as string);
  }
  return kept;
}

export function requestLinesToForward(lines: readonly string[]): string[] {
  return without(lines, NOT_FORWARDED);
}

export function requestTrailersToForward(lines: readonly string[]): string[] {
  return without(lines, NOT_A_REQUEST_TRAILER);
}

export function answerLinesToRelay(lines: readonly string[]): string[] {
  return without(lines, NOT_RELAYED);
}
