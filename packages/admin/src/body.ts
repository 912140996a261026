import { ConclaveError, isJsonObject, isNestedTooDeep, type JsonObject, MAX_JSON_DEPTH } from '@conclave/core';

export async function readBytes(request: Request, maxBytes: number): Promise<Buffer> {
  const tooLarge = new ConclaveError('admin_body_too_large', `the limit is ${maxBytes} bytes`);
  if (Number(request.headers.get('content-length')) > maxBytes) throw tooLarge;
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
      size += chunk.length;
      if (size > maxBytes) throw tooLarge;
      chunks.push(chunk);
    }
  } catch (error) {
    throw error === tooLarge ? error : new ConclaveError('invalid_request', 'the body was cut off');
  }
  return Buffer.concat(chunks);
}

/** Whatever the Content-Type says, since `curl -d` calls JSON a form. An empty body is `{}` where that is allowed. */
export function parseObject(bytes: Buffer, mayBeEmpty: boolean): JsonObject {
  if (bytes.length === 0 && mayBeEmpty) return {};
  const value = parseJson(bytes);
  if (!isJsonObject(value)) throw new ConclaveError('malformed_json', 'expected an object');
  if (isNestedTooDeep(value))
    throw new ConclaveError('malformed_json', `it is nested deeper than ${MAX_JSON_DEPTH} levels`);
  return value;
}

function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw new ConclaveError('malformed_json', 'it is not UTF-8');
    // V8 quotes the text around some faults, and the text may be a secret.
    throw new ConclaveError('malformed_json', error.message.replace(/, (\.\.\.)?".*/s, ''));
  }
}
