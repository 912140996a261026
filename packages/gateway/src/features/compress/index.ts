import type { BodyFilter, HeaderFields, InterceptedHead, Logger } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import { rawValuesIn } from '../../http/text.ts';
import { addVary } from '../../http/vary.ts';
import { defineFeature, type Hooks, type RequestContext, Slot } from '../../pipeline/index.ts';
import { type CompressConfig, compressSchema, ENCODINGS, type Encoding, NEVER_COMPRESSED } from './config.ts';
import { isAvailable, openEncoder } from './encoder.ts';
import { chooseEncoding, typeMatcher } from './negotiate.ts';

interface Deps {
  readonly logger: Logger;
}

/** What the client sent. Header rules and the cache may change the request before the response comes. */
interface Wishes {
  readonly acceptEncoding: string;
  readonly heldTags: string;
}

const wishes = new Slot<Wishes>();
const NO_TRANSFORM = /(?:^|[\s,;])no-transform(?:$|[\s,;])/i;
const NO_BODY = [101, 204, 205];

const joined = (fields: HeaderFields, name: string): string => rawValuesIn(fields.rawHeaders(), name).join(', ');

function create({ encodings, minBytes, types }: CompressConfig, api: Api, { logger }: Deps): Hooks | undefined {
  const offered = (encodings ?? ENCODINGS).filter(isAvailable);
  if (encodings && offered.length < encodings.length)
    logger.warn({ api: api.id, offered }, 'compress names zstd, which needs Node 22.15 or later and is left out here');
  if (offered.length === 0) return undefined;
  // The API that redirects here may have to decode the body, and cannot decode zstd.
  const decodable = offered.filter((encoding) => encoding !== 'zstd');
  const hasType = typeMatcher(types);

  function isCompressible(head: InterceptedHead): boolean {
    const { status, bodyLength = Infinity } = head;
    if (NO_BODY.includes(status) || NO_TRANSFORM.test(joined(head, 'cache-control'))) return false;
    if (!/^(?:identity)?$/i.test(joined(head, 'content-encoding'))) return false;
    const type = head.header('content-type')?.split(';', 1)[0]?.trim().toLowerCase();
    // A 304 need not describe the body, and the length of a 206 is that of a part.
    if (type === undefined) return status === 304;
    const isLongEnough = status === 304 || status === 206 || bodyLength >= Math.max(1, minBytes);
    return isLongEnough && hasType(type) && !NEVER_COMPRESSED.test(type);
  }

  function encode({ exchange }: RequestContext, head: InterceptedHead, encoding: Encoding): BodyFilter | undefined {
    const encoder = openEncoder(encoding);
    if (!encoder) return undefined;
    exchange.onEnd(encoder.close);
    head.setHeader('Content-Encoding', encoding);
    return encoder;
  }

  return {
    request(ctx) {
      const { exchange } = ctx;
      if (wishes.get(ctx)) return undefined;
      const isRefused = NO_TRANSFORM.test(joined(exchange, 'cache-control'));
      const acceptEncoding = isRefused ? '' : joined(exchange, 'accept-encoding');
      wishes.set(ctx, { acceptEncoding, heldTags: joined(exchange, 'if-none-match') });
      return undefined;
    },
    // A part, or a body that is encoded already, is left as it is. So the upstream is asked what the client asked.
    keepsBody: true,
    responseBody(ctx, head) {
      if (!isCompressible(head)) return undefined;
      addVary(head, 'Accept-Encoding');
      const { acceptEncoding = '', heldTags = '' } = wishes.get(ctx) ?? {};
      if (head.status === 304) {
        // A 304 names the copy that the client holds, whose tag is weak if it came compressed.
        const weak = `W/${head.header('etag')}`;
        if (heldTags.includes(weak)) head.setHeader('ETag', weak);
        return undefined;
      }
      if (head.status === 206 || head.header('content-range') !== undefined) return undefined;
      const encoding = chooseEncoding(acceptEncoding, ctx.redirect ? decodable : offered);
      return encoding && encode(ctx, head, encoding);
    },
  };
}

/** Compresses what comes from the upstream or the cache. It is early in the list, so it sees a response last. */
export const compress = defineFeature({ name: 'compress', schema: compressSchema, create });
