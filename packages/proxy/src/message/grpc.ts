// https://github.com/grpc/grpc/blob/master/doc/PROTOCOL-HTTP2.md
import { ConclaveError, type ErrorCode, errorCatalogue } from '@conclave/core';

const GRPC_TYPE = /^application\/grpc(?:$|[+;])/i;

const UNKNOWN = 2;
const STATUS_OF_HTTP: Readonly<Record<number, number>> = {
  400: 3, // INVALID_ARGUMENT
  401: 16, // UNAUTHENTICATED
  403: 7, // PERMISSION_DENIED
  404: 12, // UNIMPLEMENTED
  405: 12,
  408: 4, // DEADLINE_EXCEEDED
  413: 8, // RESOURCE_EXHAUSTED
  429: 8,
  431: 8,
  500: 13, // INTERNAL
  501: 12,
  502: 14, // UNAVAILABLE
  503: 14,
  504: 4,
};

/** gRPC-Web is ordinary HTTP, and does not count. */
export function isGrpcType(contentType: string | undefined): boolean {
  return contentType !== undefined && GRPC_TYPE.test(contentType);
}

/** An error from the catalogue as gRPC status headers. */
export function grpcStatusHeaders(code: ErrorCode, detail: string | undefined): string[] {
  const { message } = new ConclaveError(code, detail);
  const text = encodeURI(Buffer.from(message).toString()).replaceAll('%20', ' ');
  return ['grpc-status', String(STATUS_OF_HTTP[errorCatalogue[code].status] ?? UNKNOWN), 'grpc-message', text];
}
