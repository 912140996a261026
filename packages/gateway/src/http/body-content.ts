// What a request's headers say of its body.
import { ConclaveError, type Exchange, hasCode } from '@conclave/core';
import { codingsToUndo, decodeWhole } from '@conclave/proxy';
import { rawValuesIn } from './text.ts';

/** One text can be both JSON and a form, and the upstream would read the fields of the form. gRPC may never end. */
const NEVER_JSON = /x-www-form-urlencoded|multipart\/|application\/grpc/i;
/** In UTF-7 or UTF-16, the upstream would read other names than the gateway has. */
const OTHER_CHARSET = /charset(?!\s*=\s*"?(utf-?8|us-ascii|iso-8859-1)"?\s*(;|$))/i;

const typesOf = (exchange: Exchange): string[] => rawValuesIn(exchange.rawHeaders(), 'content-type');

/** The body has a type, and that is not JSON. */
export const hasOtherType = (exchange: Exchange): boolean => typesOf(exchange).some((type) => !/json/i.test(type));

/** Throws `body_type_unsupported` where the upstream would not read the edited body as the gateway does. */
export function checkType(exchange: Exchange): void {
  for (const type of typesOf(exchange)) {
    if (NEVER_JSON.test(type)) throw new ConclaveError('body_type_unsupported', 'send it as application/json');
    if (OTHER_CHARSET.test(type)) throw new ConclaveError('body_type_unsupported', 'its charset is not UTF-8');
  }
}

/** Empty for a body that is not encoded. Throws `body_type_unsupported`. */
export function encodingOf(exchange: Exchange): string {
  const codings = codingsToUndo(rawValuesIn(exchange.rawHeaders(), 'content-encoding').join());
  if (!codings) throw new ConclaveError('body_type_unsupported', 'its Content-Encoding is not gzip, deflate or br');
  return codings.join();
}

/** Throws `body_too_large` as soon as the result passes `maxBytes`, and `body_not_json` for a damaged body. */
export async function decoded(body: Uint8Array, encoding: string, maxBytes: number): Promise<Uint8Array> {
  try {
    return await decodeWhole(body, encoding, maxBytes);
  } catch (error) {
    if (hasCode(error, 'response_too_large')) throw new ConclaveError('body_too_large');
    throw hasCode(error, 'response_undecodable') ? new ConclaveError('body_not_json', 'it cannot be decoded') : error;
  }
}
