import { accessErrors } from './access.ts';
import { adminErrors } from './admin.ts';
import { clusterErrors } from './cluster.ts';
import { credentialErrors } from './credentials.ts';
import type { ErrorEntry } from './entry.ts';
import { keyErrors } from './keys.ts';
import { ruleErrors } from './rules.ts';
import { holderErrors, tenancyErrors } from './tenancy.ts';
import { transportErrors } from './transport.ts';

const entries = {
  ...accessErrors,
  ...credentialErrors,
  ...ruleErrors,
  ...transportErrors,
  ...adminErrors,
  ...keyErrors,
  ...holderErrors,
  ...tenancyErrors,
  ...clusterErrors,
};

/** Clients depend on these codes: add to them, never rename one. */
export type ErrorCode = keyof typeof entries;

export type ErrorStyle = 'standard' | 'tyk';

export const errorCatalogue: Readonly<Record<ErrorCode, ErrorEntry>> = entries;

export function isErrorCode(code: string): code is ErrorCode {
  return Object.hasOwn(entries, code);
}

/** Its detail may name the store or a node, and is for the cluster's operators alone. */
export function isClusterError(code: ErrorCode): boolean {
  return Object.hasOwn(clusterErrors, code) && errorCatalogue[code].status >= 500;
}

/** A fault with a known cause. Its message is fit to show, with no stack trace. */
export class ConclaveError extends Error {
  override readonly name = 'ConclaveError';
  readonly code: ErrorCode;
  readonly detail: string | undefined;

  constructor(code: ErrorCode, detail?: string) {
    super(withDetail(errorCatalogue[code].message, detail));
    this.code = code;
    this.detail = detail;
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is ConclaveError {
  return error instanceof ConclaveError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  // A connection that fails on every address of a host is an AggregateError with no message of its own.
  if (error instanceof AggregateError && !error.message) return error.errors.map(messageOf).join(', ');
  return error instanceof Error ? error.message : String(error);
}

export interface ErrorResponse {
  readonly status: number;
  readonly contentType: string;
  readonly body: string;
}

/** The answer to a proxied request that is refused or fails. */
export function gatewayError(style: ErrorStyle, code: ErrorCode, detail?: string): ErrorResponse {
  if (style === 'standard') return standardError(code, detail);
  const { status, message, tyk } = errorCatalogue[code];
  const error = tyk?.message ?? withDetail(message, detail);
  if (tyk?.plain) return { status: tyk.status ?? status, contentType: 'text/plain; charset=utf-8', body: error };
  return json(tyk?.status ?? status, { error });
}

/** The answer to an admin request that is refused or fails. */
export function adminError(style: ErrorStyle, code: ErrorCode, detail?: string): ErrorResponse {
  if (style === 'standard') return standardError(code, detail);
  const { status, message, tyk } = errorCatalogue[code];
  const text = tyk?.message ? { message: tyk.message, detail } : { message: withDetail(message, detail) };
  return json(tyk?.status ?? status, { status: 'error', ...text, code });
}

function standardError(code: ErrorCode, detail?: string): ErrorResponse {
  const { status, message } = errorCatalogue[code];
  return json(status, { error: withDetail(message, detail), code });
}

function json(status: number, body: object): ErrorResponse {
  return { status, contentType: 'application/json', body: JSON.stringify(body) };
}

function withDetail(message: string, detail?: string): string {
  return detail ? `${message}: ${detail}` : message;
}
