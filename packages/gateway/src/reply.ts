import type { ErrorCode, ErrorFormat } from '@conclave/core';
import type { StaticResponse } from '@conclave/definitions';
import type { Call } from './call.ts';
import { headerValueOf } from './text.ts';

export function sendReply({ exchange }: Call, { status, headers, body }: StaticResponse, reason?: ErrorCode): false {
  const lines = Object.entries(headers).map(([name, value]) => [name, headerValueOf(value)]);
  if (body !== '' && !Object.keys(headers).some((name) => name.toLowerCase() === 'content-type')) {
    lines.push(['content-type', `text/${/^\s*<(!doctype html|html)/i.test(body) ? 'html' : 'plain'}; charset=utf-8`]);
  }
  exchange.respond(status, Object.fromEntries(lines), body, reason);
  return false;
}

/** For a message of Tyk's that the catalogue cannot hold, since a part of it varies. */
export function sendError(call: Call, status: number, error: string, reason?: ErrorCode): false {
  return sendReply(
    call,
    { status, headers: { 'content-type': 'application/json' }, body: JSON.stringify({ error }) },
    reason,
  );
}

export interface Refusal {
  readonly code: ErrorCode;
  readonly detail: string;
  /** One that the definition has chosen. */
  readonly status: number | undefined;
}

export function refuseWith(call: Call, { code, detail, status }: Refusal, format: ErrorFormat): false {
  if (status === undefined) return call.refuse(code, detail);
  const { contentType, body } = format.gateway(code, detail);
  return sendReply(call, { status, headers: { 'content-type': contentType }, body }, code);
}
