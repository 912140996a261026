import { accessErrors } from './access.ts';
import { adminErrors } from './admin.ts';
import { clusterErrors } from './cluster.ts';
import { credentialErrors } from './credentials.ts';
import type { ErrorEntries, ErrorEntry } from './entry.ts';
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

/** A feature that has errors of its own extends this with them, and they become error codes. */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be extended from another module.
export interface FeatureErrors {}

/** Clients depend on these codes: add to them, never rename one. */
export type ErrorCode = keyof typeof entries | keyof FeatureErrors;

export const errorCatalogue = entries as Readonly<Record<ErrorCode, ErrorEntry>>;

export function addErrors(added: ErrorEntries): void {
  const taken = Object.keys(added).find(isErrorCode);
  if (taken) throw new Error(`The error code ${taken} is defined twice`);
  Object.assign(entries, added);
}

export function isErrorCode(code: string): code is ErrorCode {
  return Object.hasOwn(entries, code);
}

/** Its detail may name the store or a node, and is for the cluster's operators alone. */
export function isClusterError(code: ErrorCode): boolean {
  return Object.hasOwn(clusterErrors, code) && errorCatalogue[code].status >= 500;
}

/** An error with a known cause. Its message is fit to show, with no stack trace. */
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

export function withDetail(message: string, detail?: string): string {
  return detail ? `${message}: ${detail}` : message;
}
